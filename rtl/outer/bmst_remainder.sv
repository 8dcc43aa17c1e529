`default_nettype none

// The parity of a word: the remainder of its symbols by the code's generator polynomial.
module bmst_remainder #(
    parameter int PARITY = 9
) (
    input wire clock,
    input wire clear,
    // The symbols come from the last place down to the first after the parity.
    input wire has_symbol,
    input wire [15:0] symbol,
    output logic [16*PARITY-1:0] remainder
);
  `include "field.vh"

  // It has a root for each check. The lowest power comes lowest, and the highest is 1.
  function automatic logic [16*(PARITY+1)-1:0] generator(input logic [15:0] locator);
    logic [15:0] root;
    generator = (16 * (PARITY + 1))'(1);
    root = 16'h1;
    for (int i = 0; i < PARITY; i++) begin
      for (int j = PARITY; j > 0; j--) generator[16*j+:16] = generator[16*(j-1)+:16] ^ times(generator[16*j+:16], root);
      generator[15:0] = times(generator[15:0], root);
      root = times(root, locator);
    end
  endfunction
  localparam logic [16*(PARITY+1)-1:0] GENERATOR = generator(x_to(4096));

  wire [15:0] feedback = symbol ^ remainder[16*PARITY-1-:16];
  logic [16*PARITY-1:0] products;
  for (genvar i = 0; i < PARITY; i++) begin : term
    bmst_field_scale #(.EXPONENT(0), .FACTOR(GENERATOR[16*i+:16])) by_coefficient (
        .in(feedback), .out(products[16*i+:16])
    );
  end
  always_ff @(posedge clock)
    if (clear) remainder <= '0;
    else if (has_symbol) remainder <= remainder << 16 ^ products;
endmodule

`default_nettype wire
