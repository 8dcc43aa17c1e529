`default_nettype none

// Transposes each square of eight words by eight clocks: word `i` of clock `r` comes out as word `r`,
// at clock `i + 9`. So eight rows of eight blocks become eight blocks of eight rows, or the reverse.
module bmst_corner_turn #(
    parameter int BITS = 8
) (
    input wire clock,
    // Counts the clocks of each square, and runs on after the last.
    input wire [2:0] row,
    input wire [8*BITS-1:0] in,
    output logic [8*BITS-1:0] out
);
  // With word `i` late by `i` clocks, the eight words at hand are all of different rows.
  logic [8*BITS-1:0] skewed, turned;
  for (genvar i = 0; i < 8; i++) begin : word
    bmst_delay #(.WIDTH(BITS), .CLOCKS(i)) skew (.clock, .in(in[i*BITS+:BITS]), .out(skewed[(8-i)%8*BITS+:BITS]));
    bmst_delay #(.WIDTH(BITS), .CLOCKS(7 - i)) unskew (.clock, .in(turned[i*BITS+:BITS]), .out(out[i*BITS+:BITS]));
  end
  bmst_rotator #(.WIDTH(BITS), .WORDS(8), .SHARING(BITS)) rotator (.clock, .amount(~row), .in(skewed), .out(turned));
endmodule

`default_nettype wire
