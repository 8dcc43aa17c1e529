// A field element times a constant power of x.
module bmst_field_scale #(
    parameter int EXPONENT = 1
) (
    input  logic [15:0] in,
    output logic [15:0] out
);
  `include "field.vh"

  // For each bit of the result, the bits that it is the sum of.
  function automatic logic [255:0] sums(input logic [15:0] factor);
    for (int i = 0; i < 16; i++) begin
      for (int o = 0; o < 16; o++) sums[16*o+i] = factor[o];
      factor = times_x(factor);
    end
  endfunction
  localparam logic [255:0] SUMS = sums(x_to(EXPONENT));

  for (genvar o = 0; o < 16; o++) begin : sum
    assign out[o] = ^(in & SUMS[16*o+:16]);
  end
endmodule
