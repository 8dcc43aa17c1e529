// The operations of docs/arithmetic.md, for words of up to 8 bits.
// Include it in a module that has the parameters SCALE_QUARTERS and WORK. That width must be two
// bits more than any word, so that no sum overflows before it is saturated.

// f(d) = round(s * ln(1 + exp(-d / s))), worked out at elaboration. It is 0 from d = 15 on.
wire [16*4-1:0] corrections;
genvar d;
generate
  for (d = 0; d < 16; d = d + 1) begin : correction
    localparam real SCALE = SCALE_QUARTERS / 4.0;
    localparam integer ROUNDED = $rtoi(SCALE * $ln(1.0 + $exp(0.0 - d / SCALE)) + 0.5);
    assign corrections[4*d+:4] = ROUNDED[3:0];
  end
endgenerate

function automatic signed [WORK-1:0] clamp(input signed [WORK-1:0] value, low, high);
  clamp = value < low ? low : value > high ? high : value;
endfunction

// a boxplus b on magnitudes. The short form leaves out f(a + b).
function automatic signed [WORK-1:0] box_plus(input signed [WORK-1:0] a, b, input is_short,
                                              input [16*4-1:0] f);
  reg signed [WORK-1:0] distance, sum;
  begin
    distance = a < b ? b - a : a - b;
    sum = a + b;
    box_plus = a < b ? a : b;
    if (!is_short && sum < 16) box_plus = box_plus + {{(WORK - 4) {1'b0}}, f[4*sum[3:0]+:4]};
    if (distance < 16) box_plus = box_plus - {{(WORK - 4) {1'b0}}, f[4*distance[3:0]+:4]};
    if (box_plus < 0) box_plus = 0;
  end
endfunction
