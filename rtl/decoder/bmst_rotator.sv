// Gives lane `i` the word of lane `i + amount`, round the end, in two clocks. The amount comes a clock before the words.
module bmst_rotator #(
    parameter int WIDTH = 9,
    parameter int LANES = 16
) (
    input logic clock,
    input logic [$clog2(LANES)-1:0] amount,
    input logic [LANES*WIDTH-1:0] in,
    output logic [LANES*WIDTH-1:0] out
);
  // So many bits of each word share a copy of the amount.
  localparam int SHARING = 2, STAGES = $clog2(LANES), FIRST = STAGES / 2;

  function automatic logic [LANES-1:0] rotated(input logic [LANES-1:0] bits, input int lanes);
    rotated = bits >> lanes | bits << LANES - lanes;
  endfunction

  localparam int COPIES = (WIDTH + SHARING - 1) / SHARING;
  logic [COPIES*STAGES-1:0] amounts;
  logic [STAGES-1:FIRST] rest;
  always_ff @(posedge clock) rest <= amount[STAGES-1:FIRST];
  for (genvar c = 0; c < COPIES; c++) begin : share
    bmst_copy #(STAGES) copy (clock, {rest, amount[FIRST-1:0]}, amounts[c*STAGES+:STAGES]);
  end

  for (genvar b = 0; b < WIDTH; b++) begin : place
    wire [STAGES-1:0] own = amounts[b/SHARING*STAGES+:STAGES];
    logic [LANES-1:0] bits, next_half, half, next_whole, whole;
    for (genvar i = 0; i < LANES; i++) begin : lane
      assign {bits[i], out[i*WIDTH+b]} = {in[i*WIDTH+b], whole[i]};
    end
    always_comb begin
      {next_half, next_whole} = {bits, half};
      for (int i = 0; i < FIRST; i++) if (own[i]) next_half = rotated(next_half, 1 << i);
      for (int i = FIRST; i < STAGES; i++) if (own[i]) next_whole = rotated(next_whole, 1 << i);
    end
    always_ff @(posedge clock) {half, whole} <= {next_half, next_whole};
  end
endmodule
