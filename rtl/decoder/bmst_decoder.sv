`default_nettype none

// A decoder of [8,4] alone: `bmst_multirate_decoder` without its ports for the rate and the status.
// `bmst rom` writes both ROMs, and the parameters that go with them.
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
    input wire aclk,
    input wire aresetn,
    input wire s_axis_tvalid,
    output logic s_axis_tready,
    input wire [8*LANES-1:0] s_axis_tdata,
    input wire s_axis_tlast,
    output logic m_axis_tvalid,
    input wire m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast,
    output logic m_axis_tuser
);
  if (STRENGTH > 0 && PARITY == 0) begin : bad_parity
    $error("PARITY must be more than twice STRENGTH");
  end

  logic [7:0] unused_status;
  bmst_multirate_decoder #(
      .BLOCKS(BLOCKS), .MEMORY(MEMORY), .LANES(LANES), .RATES(1 << 4), .TOTAL_BITS(TOTAL_BITS),
      .MESSAGE_BITS(MESSAGE_BITS), .CHANNEL_BITS(CHANNEL_BITS), .SCALE_QUARTERS(SCALE_QUARTERS),
      .MAX_LOG_OFFSET(MAX_LOG_OFFSET), .SHORT_BOX_PLUS(SHORT_BOX_PLUS), .STEPS(STEPS), .DEPTH(DEPTH),
      .STRENGTH(STRENGTH), .PARITY(PARITY), .PROGRAM_FILE(PROGRAM_FILE), .SHIFTS_FILE(SHIFTS_FILE)
  ) core (
      .aclk, .aresetn, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tlast, .s_axis_tuser(3'd4),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tlast, .m_axis_tuser({unused_status[7:1], m_axis_tuser}),
      .framing_error(unused_status[0])
  );
endmodule

`default_nettype wire
