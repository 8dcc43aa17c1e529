`default_nettype none

// An encoder of [8,4] alone: `bmst_multirate_encoder` without its ports for the rate.
// PARITY is the outer code's parity symbols, or 0 for none.
module bmst_encoder #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter int PARITY = 9,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire aclk,
    input wire aresetn,
    input wire s_axis_tvalid,
    output logic s_axis_tready,
    input wire [7:0] s_axis_tdata,
    input wire s_axis_tlast,
    output logic m_axis_tvalid,
    input wire m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast
);
  logic unused_error;
  // The parity alone sets an encoder's outer code, so any strength will do.
  bmst_multirate_encoder #(
      .BLOCKS(BLOCKS), .MEMORY(MEMORY), .RATES(1 << 4), .STRENGTH(PARITY > 0 ? 1 : 0), .PARITY(PARITY),
      .SHIFTS_FILE(SHIFTS_FILE)
  ) core (
      .aclk, .aresetn, .s_axis_tvalid, .s_axis_tready, .s_axis_tdata, .s_axis_tlast, .s_axis_tuser(3'd4),
      .m_axis_tvalid, .m_axis_tready, .m_axis_tdata, .m_axis_tlast, .rate_error(unused_error)
  );
endmodule

`default_nettype wire
