`default_nettype none

// A product of field elements, in two clocks.
module bmst_field_multiply (
    input wire clock,
    input wire start,
    input wire [15:0] a,
    input wire [15:0] b,
    output logic is_busy,
    output logic [15:0] product
);
  logic [30:0] next_wide, wide;
  logic [15:0] overflow;
  logic is_reducing;
  always_comb begin
    next_wide = '0;
    for (int i = 0; i < 16; i++) next_wide = next_wide ^ {15'd0, a & {16{b[i]}}} << i;
  end
  bmst_field_scale #(.EXPONENT(16)) reduce (.in({1'b0, wide[30:16]}), .out(overflow));
  assign is_busy = start || is_reducing;
  always_ff @(posedge clock) {is_reducing, wide, product} <= {start, next_wide, wide[15:0] ^ overflow};
endmodule

`default_nettype wire
