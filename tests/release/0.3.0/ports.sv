// A design written against the RTL of release 0.3.0, with every parameter and port of the multirate tops, by
// name and by position. Never edit it to suit a change: Verilator must take it without a warning.
module ports (
    input logic clock, reset_low, valid, ready, last,
    input logic [63:0] llrs,
    input logic [7:0] payload,
    input logic [2:0] rate,
    output logic [3:0] takes, gives, ends, errors,
    output logic [7:0] status[2],
    output logic [7:0] bytes[4]
);
  bmst_multirate_decoder #(
      .BLOCKS(128), .MEMORY(3), .LANES(8), .RATES(20), .TOTAL_BITS(8), .MESSAGE_BITS(7), .CHANNEL_BITS(6),
      .SCALE_QUARTERS(12), .MAX_LOG_OFFSET(4), .SHORT_BOX_PLUS(1), .STEPS(13), .DEPTH(3), .STRENGTH(2), .PARITY(0),
      .PROGRAM_FILE("program.hex"), .SHIFTS_FILE("shifts.hex")
  ) decoder_by_name (
      .aclk(clock), .aresetn(reset_low),
      .s_axis_tvalid(valid), .s_axis_tready(takes[0]), .s_axis_tdata(llrs), .s_axis_tlast(last), .s_axis_tuser(rate),
      .m_axis_tvalid(gives[0]), .m_axis_tready(ready), .m_axis_tdata(bytes[0]), .m_axis_tlast(ends[0]),
      .m_axis_tuser(status[0]), .framing_error(errors[0])
  );
  bmst_multirate_decoder #(128, 3, 8, 20, 8, 7, 6, 12, 4, 1, 13, 3, 2, 0, "program.hex", "shifts.hex") decoder_by_position (
      clock, reset_low, valid, takes[1], llrs, last, rate, gives[1], ready, bytes[1], ends[1], status[1], errors[1]
  );
  bmst_multirate_encoder #(
      .BLOCKS(128), .MEMORY(3), .RATES(20), .STRENGTH(2), .PARITY(0), .SHIFTS_FILE("shifts.hex")
  ) encoder_by_name (
      .aclk(clock), .aresetn(reset_low),
      .s_axis_tvalid(valid), .s_axis_tready(takes[2]), .s_axis_tdata(payload), .s_axis_tlast(last), .s_axis_tuser(rate),
      .m_axis_tvalid(gives[2]), .m_axis_tready(ready), .m_axis_tdata(bytes[2]), .m_axis_tlast(ends[2]),
      .rate_error(errors[2])
  );
  bmst_multirate_encoder #(128, 3, 20, 2, 0, "shifts.hex") encoder_by_position (
      clock, reset_low, valid, takes[3], payload, last, rate, gives[3], ready, bytes[3], ends[3], errors[3]
  );
endmodule
