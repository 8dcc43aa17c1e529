// GF(2^16) modulo x^16 + x^5 + x^3 + x^2 + 1. These functions are for constants.
// Place p of an outer word has the locator x^(4096·p), since x^65536 is x.

function automatic logic [15:0] times_x(input logic [15:0] value);
  times_x = {value[14:0], 1'b0} ^ (value[15] ? 16'h002d : 16'h0);
endfunction

function automatic logic [15:0] times(input logic [15:0] one, input logic [15:0] other);
  times = '0;
  for (int i = 15; i >= 0; i--) times = times_x(times) ^ (other[i] ? one : 16'h0);
endfunction

// For any exponent from 0: x^65535 is 1.
function automatic logic [15:0] x_to(input int any_exponent);
  int exponent;
  exponent = any_exponent % 65535;
  x_to = 16'h1;
  for (int i = 16; i >= 0; i--) begin
    x_to = times(x_to, x_to);
    if (exponent[i]) x_to = times_x(x_to);
  end
endfunction
