// Gives lane `i` the word of lane `i + amount`, round the end, in two clocks.
module bmst_rotator #(
    parameter int WIDTH = 9,
    parameter int LANES = 16
) (
    input logic clock,
    input logic [$clog2(LANES)-1:0] amount,
    input logic [LANES*WIDTH-1:0] in,
    output logic [LANES*WIDTH-1:0] out
);
  localparam int STAGES = $clog2(LANES), FIRST = STAGES / 2;

  function automatic logic [LANES*WIDTH-1:0] rotated(input logic [LANES*WIDTH-1:0] words, input int lanes);
    rotated = words >> lanes * WIDTH | words << (LANES - lanes) * WIDTH;
  endfunction

  logic [STAGES-1:FIRST] rest;
  logic [LANES*WIDTH-1:0] next_half, half, next_out;
  always_comb begin
    {next_half, next_out} = {in, half};
    for (int i = 0; i < FIRST; i++) if (amount[i]) next_half = rotated(next_half, 1 << i);
    for (int i = FIRST; i < STAGES; i++) if (rest[i]) next_out = rotated(next_out, 1 << i);
  end
  always_ff @(posedge clock) {rest, half, out} <= {amount[STAGES-1:FIRST], next_half, next_out};
endmodule
