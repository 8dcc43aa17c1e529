// The butterfly SISO of an [8, K] code: one stage a clock, so 4 * SWEEPS + 1 clocks a block.
// Raise start for one clock, and hold totals and messages until done.
module butterfly_siso #(
    parameter K = 4,
    parameter SWEEPS = 3,
    parameter TOTAL_BITS = 8,
    parameter MESSAGE_BITS = 8,
    parameter SCALE_QUARTERS = 16
) (
    input clock,
    input start,
    input [8*TOTAL_BITS-1:0] totals,
    input [8*TOTAL_BITS-1:0] messages,
    output [8*TOTAL_BITS-1:0] new_totals,
    output [8*TOTAL_BITS-1:0] new_messages,
    output done
);
  localparam WORK = TOTAL_BITS + 2;
  `include "arithmetic.vh"
  `include "ports.vh"

  // The information bit that drives each row, row 0 last.
  localparam [8*3-1:0] BIT_OF_ROW = {3'd7, 3'd6, 3'd5, 3'd3, 3'd4, 3'd2, 3'd1, 3'd0};
  localparam BUS = 8 * WORK;

  function automatic signed [WORK-1:0] agree(input signed [WORK-1:0] a, b);
    agree = clamp(a + b, -TOTAL_MAX, TOTAL_MAX);
  endfunction

  function automatic signed [WORK-1:0] parity(input signed [WORK-1:0] a, b, input [16*4-1:0] f);
    begin
      parity = box_plus(a < 0 ? -a : a, b < 0 ? -b : b, 1'b0, f);
      if ((a < 0) != (b < 0)) parity = -parity;
    end
  endfunction

  // Carries messages across the four butterflies whose rows are `span` apart, in either direction.
  function automatic [BUS-1:0] cross_stage(input [BUS-1:0] from, against, input integer span,
                                           input [16*4-1:0] f);
    integer low;
    begin
      cross_stage = 0;
      for (low = 0; low < 8; low = low + 1)
        if ((low & span) == 0) begin
          cross_stage[low*WORK+:WORK] = agree(from[low*WORK+:WORK],
              parity(from[(low|span)*WORK+:WORK], against[(low|span)*WORK+:WORK], f));
          cross_stage[(low|span)*WORK+:WORK] = parity(from[(low|span)*WORK+:WORK],
              agree(from[low*WORK+:WORK], against[low*WORK+:WORK]), f);
        end
    end
  endfunction

  // forward0 and backward3 are the two ends' inputs. Nothing reads backward0.
  wire [BUS-1:0] forward0, backward3;
  reg [BUS-1:0] forward1, forward2, forward3, backward1, backward2;
  reg [2:0] step;
  reg [6:0] sweeps_left;
  assign done = sweeps_left == 0;

  genvar row;
  generate
    for (row = 0; row < 8; row = row + 1) begin : port
      wire signed [WORK-1:0] value =
          port_input(totals[row*TOTAL_BITS+:TOTAL_BITS], messages[row*TOTAL_BITS+:TOTAL_BITS]);
      assign forward0[row*WORK+:WORK] = BIT_OF_ROW[3*row+:3] < K ? 0 : TOTAL_MAX;
      assign backward3[row*WORK+:WORK] = clamp(value, -TOTAL_MAX, TOTAL_MAX);
      assign {new_totals[row*TOTAL_BITS+:TOTAL_BITS], new_messages[row*TOTAL_BITS+:TOTAL_BITS]} =
          port_output(value, forward3[row*WORK+:WORK]);
    end
  endgenerate

  always @(posedge clock)
    if (start) begin
      {forward1, forward2} <= 0;
      step <= 0;
      sweeps_left <= SWEEPS;
    end else if (!done) begin
      step <= step + 1;
      case (step)
        0: backward2 <= cross_stage(backward3, forward2, 4, corrections);
        1: backward1 <= cross_stage(backward2, forward1, 2, corrections);
        2: forward1 <= cross_stage(forward0, backward1, 1, corrections);
        default: begin
          // The last stage feeds nothing but the output, so it waits for the last sweep.
          if (step == 3) forward2 <= cross_stage(forward1, backward2, 2, corrections);
          else forward3 <= cross_stage(forward2, backward3, 4, corrections);
          if (step == 4 || sweeps_left > 1) begin
            step <= 0;
            sweeps_left <= sweeps_left - 1;
          end
        end
      endcase
    end
endmodule
