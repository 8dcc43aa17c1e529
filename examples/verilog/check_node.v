// One parity check of the + node: A-min* on running totals. Combinational.
// Port i of each bus is bits [i*TOTAL_BITS +: TOTAL_BITS], in two's complement.
module check_node #(
    parameter DEGREE = 6,
    parameter TOTAL_BITS = 8,
    parameter MESSAGE_BITS = 8,
    parameter SCALE_QUARTERS = 16,
    parameter SHORT_BOX_PLUS = 1
) (
    input [TOTAL_BITS-1:0] channel,
    input [DEGREE*TOTAL_BITS-1:0] totals,
    input [DEGREE*TOTAL_BITS-1:0] messages,
    output reg [DEGREE*TOTAL_BITS-1:0] new_totals,
    output reg [DEGREE*TOTAL_BITS-1:0] new_messages
);
  localparam WORK = TOTAL_BITS + 2;
  `include "arithmetic.vh"
  `include "ports.vh"

  reg [DEGREE*WORK-1:0] inputs;
  reg signed [WORK-1:0] value, size, weakest, others, shared, channel_size;
  reg odd;
  integer i;

  always @* begin
    value = widen(channel);
    odd = value < 0;
    channel_size = odd ? -value : value;
    others = channel_size;
    weakest = 0;
    for (i = 0; i < DEGREE; i = i + 1) begin
      value = port_input(totals[i*TOTAL_BITS+:TOTAL_BITS], messages[i*TOTAL_BITS+:TOTAL_BITS]);
      inputs[i*WORK+:WORK] = value;
      odd = odd ^ (value < 0);
      size = value < 0 ? -value : value;
      if (i > 0)
        others = box_plus(others, size > weakest ? size : weakest,
                          SHORT_BOX_PLUS != 0 && DEGREE > 2, corrections);
      if (i == 0 || size < weakest) weakest = size;
    end
    shared = box_plus(DEGREE == 2 ? channel_size : others, weakest, 1'b0, corrections);

    for (i = 0; i < DEGREE; i = i + 1) begin
      value = inputs[i*WORK+:WORK];
      size = clamp(value == weakest || value == -weakest ? others : shared, 0, MESSAGE_MAX);
      {new_totals[i*TOTAL_BITS+:TOTAL_BITS], new_messages[i*TOTAL_BITS+:TOTAL_BITS]} =
          port_output(value, odd ^ (value < 0) ? -size : size);
    end
  end
endmodule
