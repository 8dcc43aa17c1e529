`default_nettype none

// Gives place `i` the word of place `i + amount`, round the end, in two clocks. The amount comes a clock before the words.
module bmst_rotator #(
    parameter int WIDTH = 9,
    parameter int WORDS = 16,
    // So many bits of each word share a copy of the amount.
    parameter int SHARING = 3
) (
    input wire clock,
    input wire [$clog2(WORDS)-1:0] amount,
    input wire [WORDS*WIDTH-1:0] in,
    output logic [WORDS*WIDTH-1:0] out
);
  localparam int STAGES = $clog2(WORDS), FIRST = STAGES / 2;
  localparam logic [STAGES-1:0] IS_FIRST = STAGES'((1 << FIRST) - 1);

  logic [STAGES-1:0] late_amount;
  always_ff @(posedge clock) late_amount <= amount;

  for (genvar low = 0; low < WIDTH; low += SHARING) begin : part
    localparam int BITS = WIDTH - low < SHARING ? WIDTH - low : SHARING;
    logic [STAGES-1:0] own;
    logic [WORDS*BITS-1:0] words, next_half, half, next_whole, whole;
    bmst_copy #(.WIDTH(STAGES)) copy (.clock, .in(amount & IS_FIRST | late_amount & ~IS_FIRST), .out(own));
    for (genvar i = 0; i < WORDS; i++) begin : place
      assign words[i*BITS+:BITS] = in[i*WIDTH+low+:BITS];
      assign out[i*WIDTH+low+:BITS] = whole[i*BITS+:BITS];
    end
    always_comb begin
      {next_half, next_whole} = {words, half};
      for (int i = 0; i < FIRST; i++) if (own[i]) next_half = next_half >> (BITS << i) | next_half << WORDS * BITS - (BITS << i);
      for (int i = FIRST; i < STAGES; i++) if (own[i]) next_whole = next_whole >> (BITS << i) | next_whole << WORDS * BITS - (BITS << i);
    end
    always_ff @(posedge clock) {half, whole} <= {next_half, next_whole};
  end
endmodule

`default_nettype wire
