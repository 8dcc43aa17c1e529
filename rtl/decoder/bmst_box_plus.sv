// Box-plus on sizes, or a simpler kin of it, in two clocks.
module bmst_box_plus #(
    parameter int BITS = 8,
    parameter int SCALE_QUARTERS = 16
) (
    input logic clock,
    // Without `takes_b` the result is `a`. Then `min(a, b)`, less `f(|a - b|)`, plus `f(a + b)`.
    input logic takes_b,
    input logic lowers,
    input logic raises,
    input logic [BITS-1:0] a,
    input logic [BITS-1:0] b,
    output logic [BITS-1:0] result
);
  // The stand-alone units' table of `f`.
  localparam int WORK = 10;
  // verilator lint_off UNUSEDSIGNAL
  // verilator lint_off VARHIDDEN
  `include "arithmetic.vh"
  // verilator lint_on VARHIDDEN
  // verilator lint_on UNUSEDSIGNAL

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
