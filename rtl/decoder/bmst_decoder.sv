// A decoder of [8,4] under schedule `fixed`, with the outer code behind it. docs/hardware.md has
// the ports. `bmst rom` writes both ROMs, and the parameters that go with them.
module bmst_decoder #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter int LANES = 16,
    parameter int TOTAL_BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int MAX_LOG_OFFSET = 4,
    parameter int SHORT_BOX_PLUS = 1,
    parameter int STEPS = 25,
    parameter int DEPTH = 4,
    // The outer code's strength and parity symbols: both 0 for none.
    parameter int STRENGTH = 4,
    parameter int PARITY = 9,
    parameter PROGRAM_FILE = "program.hex",
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input logic aclk,
    input logic aresetn,
    input logic s_axis_tvalid,
    output logic s_axis_tready,
    input logic [8*LANES-1:0] s_axis_tdata,
    input logic s_axis_tlast,
    output logic m_axis_tvalid,
    input logic m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast,
    output logic m_axis_tuser
);
  localparam int SLOTS = (DEPTH > MEMORY ? DEPTH : MEMORY) + 1;
  localparam int COLUMNS = BLOCKS / LANES, COLUMN_BITS = COLUMNS > 1 ? $clog2(COLUMNS) : 1;
  localparam int LATENCY = MEMORY > 3 ? 2 * MEMORY + 6 : 12;

  wire clock = aclk, reset = !aresetn;
  logic arrived, is_last, admit, drop, may_decide, decides_last, retires, counting, step_ends, has_info;
  logic [2:0] action;
  logic [5:0] layer;
  logic [MEMORY:0] live;
  logic [3+COLUMN_BITS-1:0] count, read_count, info_address;
  logic [LANES*CHANNEL_BITS-1:0] channel;
  logic [LANES/2-1:0] info;

  bmst_channel #(CHANNEL_BITS, LANES, SLOTS, COLUMNS, COLUMN_BITS) arrivals (
      .valid(s_axis_tvalid), .ready(s_axis_tready), .llrs(s_axis_tdata), .last(s_axis_tlast),
      .read_address(read_count), .read_data(channel), .*
  );
  bmst_schedule #(MEMORY, DEPTH, SLOTS, STEPS, COLUMNS, COLUMN_BITS, LATENCY + 12, PROGRAM_FILE) schedule (.*);
  bmst_window #(
      MEMORY, DEPTH, SLOTS, LANES, COLUMNS, COLUMN_BITS, TOTAL_BITS, MESSAGE_BITS, CHANNEL_BITS,
      SCALE_QUARTERS, MAX_LOG_OFFSET, SHORT_BOX_PLUS, LATENCY, SHIFTS_FILE
  ) window (.*);
  bmst_outer_decoder #(BLOCKS, LANES / 8, 3 + COLUMN_BITS, STRENGTH, PARITY) outer (
      .is_idle(may_decide), .start(step_ends && retires), .ends_frame(decides_last),
      .valid(m_axis_tvalid), .ready(m_axis_tready), .data(m_axis_tdata), .last(m_axis_tlast), .is_verified(m_axis_tuser), .*
  );
endmodule
