`default_nettype none

// A decoder of [8,1] to [8,7] under schedule `fixed`, with the outer code behind it. Each sub-block
// has its own K. `bmst rom` writes both ROMs, and the parameters that go with them.
module bmst_multirate_decoder #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter int LANES = 16,
    // Bit K is set for each K that is built.
    parameter int RATES = 254,
    parameter int TOTAL_BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int MAX_LOG_OFFSET = 4,
    parameter int SHORT_BOX_PLUS = 1,
    parameter int STEPS = 25,
    parameter int DEPTH = 4,
    // The outer code's strength, or 0 for none.
    parameter int STRENGTH = 4,
    // Leave it 0, and each K has the parity symbols that the outer code defines.
    parameter int PARITY = 0,
    parameter PROGRAM_FILE = "program.hex",
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire aclk,
    input wire aresetn,
    input wire s_axis_tvalid,
    output logic s_axis_tready,
    input wire [8*LANES-1:0] s_axis_tdata,
    input wire s_axis_tlast,
    // K, on the first beat of a sub-block.
    input wire [2:0] s_axis_tuser,
    output logic m_axis_tvalid,
    input wire m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast,
    // From the top: K in 3 bits, the corrected symbols in 4, and whether the sub-block is verified.
    output logic [7:0] m_axis_tuser,
    // High for a clock when a frame has a wrong length, or a sub-block a K that is not built.
    output logic framing_error
);
  localparam int SLOTS = (DEPTH > MEMORY ? DEPTH : MEMORY) + 1;
  localparam int COLUMNS = BLOCKS / LANES, COLUMN_BITS = COLUMNS > 1 ? $clog2(COLUMNS) : 1;
  // The clocks from a count until its totals have been through the window's checks and codes.
  localparam int DRAIN = 2 * MEMORY + 53;

  `include "code_guards.vh"
  if (LANES != 8 && LANES != 16 && LANES != 32 && LANES != 64 || BLOCKS % LANES != 0) begin : bad_lanes
    $error("LANES must be 8, 16, 32 or 64, and divide BLOCKS");
  end
  if (TOTAL_BITS > 8 || MESSAGE_BITS < 4 || MESSAGE_BITS > TOTAL_BITS || CHANNEL_BITS < 4 || CHANNEL_BITS > TOTAL_BITS) begin : bad_words
    $error("each word must have from 4 to 8 bits, and none more than TOTAL_BITS");
  end
  if (SCALE_QUARTERS < 1 || SCALE_QUARTERS > 24) begin : bad_scale
    $error("SCALE_QUARTERS must be from 1 to 24");
  end
  if (MAX_LOG_OFFSET < 0 || MAX_LOG_OFFSET > 64 || SHORT_BOX_PLUS < 0 || SHORT_BOX_PLUS > 1) begin : bad_tuning
    $error("MAX_LOG_OFFSET must be from 0 to 64, and SHORT_BOX_PLUS 0 or 1");
  end
  if (STEPS < 1 || STEPS > 255 || DEPTH < 0 || DEPTH > 50) begin : bad_program
    $error("STEPS must be from 1 to 255, and DEPTH from 0 to 50");
  end

  wire clock = aclk, reset = !aresetn;
  logic arrived, is_last, admit, drop, may_decide, decides_last, retires, counting, step_ends;
  logic has_code, has_signs, is_misframed, is_too_short;
  logic [2:0] action, arrived_rate, rate;
  logic [5:0] layer;
  logic [MEMORY:0] live;
  logic [3+COLUMN_BITS-1:0] count, read_count, signs_count;
  logic [LANES*CHANNEL_BITS-1:0] channel;
  logic [LANES-1:0] signs;
  always_ff @(posedge clock) framing_error <= !reset && (is_misframed || is_too_short);

  bmst_channel #(
      .BITS(CHANNEL_BITS), .LANES(LANES), .RATES(RATES), .SLOTS(SLOTS), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS)
  ) arrivals (
      .clock, .reset, .valid(s_axis_tvalid), .ready(s_axis_tready), .llrs(s_axis_tdata), .last(s_axis_tlast),
      .asked_rate(s_axis_tuser), .is_misframed, .arrived_rate, .arrived, .is_last, .admit, .drop, .layer,
      .read_address(read_count), .read_data(channel)
  );
  bmst_schedule #(
      .MEMORY(MEMORY), .DEPTH(DEPTH), .SLOTS(SLOTS), .STEPS(STEPS), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS),
      .DRAIN(DRAIN), .PROGRAM_FILE(PROGRAM_FILE)
  ) schedule (
      .clock, .reset, .arrived, .is_last, .arrived_rate, .admit, .drop, .may_decide, .decides_last, .is_too_short,
      .action, .has_code, .layer, .rate, .retires, .live, .counting, .count, .step_ends
  );
  bmst_window #(
      .MEMORY(MEMORY), .DEPTH(DEPTH), .SLOTS(SLOTS), .LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS),
      .TOTAL_BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS), .CHANNEL_BITS(CHANNEL_BITS),
      .SCALE_QUARTERS(SCALE_QUARTERS), .MAX_LOG_OFFSET(MAX_LOG_OFFSET), .SHORT_BOX_PLUS(SHORT_BOX_PLUS), .RATES(RATES),
      .SHIFTS_FILE(SHIFTS_FILE)
  ) window (
      .clock, .action, .has_code, .layer, .rate, .retires, .live, .counting, .count, .step_ends, .read_count, .channel,
      .has_signs, .signs_count, .signs
  );
  bmst_outer_decoder #(
      .BLOCKS(BLOCKS), .LANES(LANES), .COLUMN_BITS(COLUMN_BITS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)
  ) outer (
      .clock, .reset, .has_room(may_decide), .has_signs, .signs_count, .signs, .start(step_ends && retires), .rate,
      .ends_frame(decides_last), .valid(m_axis_tvalid), .ready(m_axis_tready), .data(m_axis_tdata), .last(m_axis_tlast),
      .status(m_axis_tuser)
  );
endmodule

`default_nettype wire
