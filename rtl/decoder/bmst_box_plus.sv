`default_nettype none

// Box-plus on sizes, or a simpler kin of it, in two clocks.
module bmst_box_plus #(
    parameter int BITS = 8,
    parameter int SCALE_QUARTERS = 16
) (
    input wire clock,
    // Without `takes_b` the result is `a`. Then `min(a, b)`, less `f(|a - b|)`, plus `f(a + b)`.
    input wire takes_b,
    input wire lowers,
    input wire raises,
    input wire [BITS-1:0] a,
    input wire [BITS-1:0] b,
    output logic [BITS-1:0] result
);
  // f(d) = round(s·ln(1 + exp(-d / s))) for the scale s. It is 0 from d = 15 on.
  // verilator lint_off UNUSEDSIGNAL
  logic [16*4-1:0] corrections;
  // verilator lint_on UNUSEDSIGNAL
  for (genvar d = 0; d < 16; d++) begin : correction
    localparam real SCALE = SCALE_QUARTERS / 4.0;
    localparam integer ROUNDED = $rtoi(SCALE * $ln(1.0 + $exp(0.0 - d / SCALE)) + 0.5);
    assign corrections[4*d+:4] = ROUNDED[3:0];
  end

  wire [8:0] difference = 9'(a) - 9'(b);
  logic [BITS-1:0] least;
  // `a - b` and `a + b` as far as `f` is not 0 there, and whether that is so.
  logic [4:0] distance, sum;
  logic is_near, is_small;
  always_ff @(posedge clock) begin
    least <= takes_b && !difference[8] ? b : a;
    distance <= difference[4:0];
    is_near <= lowers && (difference[8:4] == '0 || difference[8:4] == '1);
    sum <= 5'(a[3:0]) + 5'(b[3:0]);
    is_small <= raises && (a | b) >> 4 == '0;
  end

  // By the five low bits of a difference, whichever its sign.
  logic [32*3-1:0] by_distance;
  for (genvar i = 0; i < 32; i++) begin : entry
    assign by_distance[3*i+:3] = i == 16 ? 3'd0 : corrections[4*((i < 16 ? i : 32 - i) % 16)+:3];
  end
  logic [2:0] lowered, raised;
  always_comb begin
    {lowered, raised} = '0;
    for (int i = 0; i < 32; i++) if (is_near && distance == 5'(i)) lowered = lowered | by_distance[3*i+:3];
    for (int i = 0; i < 16; i++) if (is_small && sum == 5'(i)) raised = raised | corrections[4*i+:3];
  end
  // `f(a + b)` is never the larger.
  wire [2:0] loss = lowered - raised;
  wire [BITS:0] corrected = {1'b0, least} - (BITS + 1)'(loss);
  always_ff @(posedge clock) result <= corrected[BITS] ? '0 : corrected[BITS-1:0];
endmodule

`default_nettype wire
