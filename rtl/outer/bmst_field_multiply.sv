// A product of field elements, four bits to a clock. `a` and `b` hold still while it is busy.
module bmst_field_multiply (
    input logic clock,
    input logic start,
    input logic [15:0] a,
    input logic [15:0] b,
    output logic is_busy,
    output logic [15:0] product
);
  `include "field.vh"

  logic [3:0] left;
  logic [15:0] rest, next;
  always_comb begin
    next = product;
    for (int i = 15; i >= 12; i--) next = times_x(next) ^ (rest[i] ? a : 16'h0);
  end
  assign is_busy = start || left[3];
  always_ff @(posedge clock) begin
    {left, rest} <= start ? {4'hf, b} : {left << 1, rest << 4};
    if (is_busy) product <= start ? '0 : next;
  end
endmodule
