`default_nettype none

// A field element times a constant: a factor, and a power of x.
module bmst_field_scale #(
    parameter int EXPONENT = 1,
    parameter logic [15:0] FACTOR = 16'h1
) (
    input  wire [15:0] in,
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
  localparam logic [255:0] SUMS = sums(times(FACTOR, x_to(EXPONENT)));

  for (genvar o = 0; o < 16; o++) begin : sum
    assign out[o] = ^(in & SUMS[16*o+:16]);
  end
endmodule

`default_nettype wire
