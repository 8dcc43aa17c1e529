// The default SISO of the [8,4] code: max-log on its trellis. Combinational.
// Port i of each bus is bits [i*TOTAL_BITS +: TOTAL_BITS], in two's complement.
//
// Position p and p + 4 make pair p. A word is all pairs equal or all pairs unequal, with an even
// number of ones among the first four positions. So for each of the two kinds, the four pairs
// form a parity check.
module max_log_siso #(
    parameter TOTAL_BITS = 8,
    parameter MESSAGE_BITS = 8,
    parameter SCALE_QUARTERS = 16,
    parameter MAX_LOG_OFFSET = 4
) (
    input [8*TOTAL_BITS-1:0] totals,
    input [8*TOTAL_BITS-1:0] messages,
    output [8*TOTAL_BITS-1:0] new_totals,
    output [8*TOTAL_BITS-1:0] new_messages
);
  // Costs have 8 bits at any word length.
  localparam WORK = 10;
  // Max-log needs no corrections.
  // verilator lint_off UNUSEDSIGNAL
  `include "arithmetic.vh"
  // verilator lint_on UNUSEDSIGNAL
  `include "ports.vh"

  localparam integer ROUNDED_OFFSET = (MAX_LOG_OFFSET * SCALE_QUARTERS + 32) / 64;
  localparam signed [WORK-1:0] OFFSET = ROUNDED_OFFSET[WORK-1:0];

  function automatic [7:0] both(input [7:0] a, b);
    reg [8:0] sum;
    begin
      sum  = a + b;
      both = sum[8] ? 8'hff : sum[7:0];
    end
  endfunction

  function automatic [7:0] either(input [7:0] a, b);
    either = a < b ? a : b;
  endfunction

  // Each argument is the cost of a 1 and of a 0, and so is the result, for their sum.
  function automatic [15:0] sum_of(input [15:0] a, b);
    sum_of = {either(both(a[15:8], b[7:0]), both(a[7:0], b[15:8])),
              either(both(a[7:0], b[7:0]), both(a[15:8], b[15:8]))};
  endfunction

  function automatic [15:0] each_with(input [15:0] a, b);
    each_with = {both(a[15:8], b[15:8]), both(a[7:0], b[7:0])};
  endfunction

  function automatic [15:0] inverted(input [15:0] a);
    inverted = {a[7:0], a[15:8]};
  endfunction

  wire [15:0] cost[0:7];
  // By kind, then by pair or half, for the value of the pair's first position.
  wire [15:0] pair[0:7], half[0:3], word[0:7];

  genvar i;
  generate
    for (i = 0; i < 4; i = i + 1) begin : halves
      assign half[i] = sum_of(pair[2*i], pair[2*i+1]);
    end
    for (i = 0; i < 8; i = i + 1) begin : port
      wire signed [WORK-1:0] value =
          port_input(totals[i*TOTAL_BITS+:TOTAL_BITS], messages[i*TOTAL_BITS+:TOTAL_BITS]);
      assign cost[i] = value < 0 ? {8'd0, -value[7:0]} : {value[7:0], 8'd0};
      assign pair[i] = each_with(cost[i%4], i < 4 ? cost[i%4+4] : inverted(cost[i%4+4]));
      assign word[i] = each_with(pair[i], sum_of(pair[i^1], half[i/2^1]));

      wire [15:0] unequal = i < 4 ? word[i%4+4] : inverted(word[i%4+4]);
      wire [7:0] as_one = either(word[i%4][15:8], unequal[15:8]);
      wire [7:0] as_zero = either(word[i%4][7:0], unequal[7:0]);
      wire signed [WORK-1:0] belief = clamp({2'd0, as_one} - {2'd0, as_zero}, -128, 127);
      wire signed [WORK-1:0] message = clamp(belief - value, -128, 127);
      assign {new_totals[i*TOTAL_BITS+:TOTAL_BITS], new_messages[i*TOTAL_BITS+:TOTAL_BITS]} =
          port_output(value, message - clamp(message, -OFFSET, OFFSET));
    end
  endgenerate
endmodule
