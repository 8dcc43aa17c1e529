// The encoder and the decoder side by side, with a view of what each round of the decoder writes.
// With `RATE_ONE_HALF` defined, they are the two tops that have no ports for the rate.
module bmst_bench #(
    parameter int BLOCKS = 1024, MEMORY = 4, LANES = 16, TOTAL_BITS = 8, MESSAGE_BITS = 8, CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16, MAX_LOG_OFFSET = 4, SHORT_BOX_PLUS = 1, STEPS = 25, DEPTH = 4,
    parameter int STRENGTH = 4, PARITY = 0, RATES = 16
) (
    input logic aclk,
    input logic aresetn,
    output logic [31:0] payload_bits[8],

    input logic llrs_valid,
    output logic llrs_ready,
    input logic [8*LANES-1:0] llrs,
    input logic llrs_last,
    output logic decided_valid,
    input logic decided_ready,
    output logic [7:0] decided,
    output logic decided_last,
    output logic [7:0] status,
    output logic framing_error,

    input logic data_valid,
    output logic data_ready,
    input logic [7:0] data,
    input logic data_last,
    output logic code_valid,
    input logic code_ready,
    output logic [7:0] code,
    output logic code_last,
    output logic rate_error,
    // verilator lint_off UNUSEDSIGNAL
    input logic [2:0] llrs_rate,
    input logic [2:0] data_rate,
    // verilator lint_on UNUSEDSIGNAL

    output logic step_ends,
    output logic retires,
    output logic [2:0] action,
    output logic has_code,
    output logic [31:0] hears,
    output logic check_writes,
    output logic [7:0] check_totals[(MEMORY+1)*LANES],
    output logic [7:0] check_messages[(MEMORY+1)*LANES],
    output logic code_writes,
    output logic [7:0] code_totals[LANES],
    output logic [7:0] code_messages[LANES]
);
  `include "rates.vh"
  localparam int CHECKED = 2 * MEMORY + 18;

  assign payload_bits[0] = '0;
  for (genvar k = 1; k <= 7; k++) begin : each
    localparam int BITS = k * data_blocks_of(k);
    assign payload_bits[k] = BITS;
  end

  `define SHAPE .BLOCKS(BLOCKS), .MEMORY(MEMORY), .PARITY(PARITY)
  `define DECODING \
      .LANES(LANES), .TOTAL_BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS), .CHANNEL_BITS(CHANNEL_BITS), \
      .SCALE_QUARTERS(SCALE_QUARTERS), .MAX_LOG_OFFSET(MAX_LOG_OFFSET), .SHORT_BOX_PLUS(SHORT_BOX_PLUS), \
      .STEPS(STEPS), .DEPTH(DEPTH), .STRENGTH(STRENGTH)
  `define DECODER_PORTS \
      .aclk, .aresetn, .s_axis_tvalid(llrs_valid), .s_axis_tready(llrs_ready), .s_axis_tdata(llrs), .s_axis_tlast(llrs_last), \
      .m_axis_tvalid(decided_valid), .m_axis_tready(decided_ready), .m_axis_tdata(decided), .m_axis_tlast(decided_last)
  `define ENCODER_PORTS \
      .aclk, .aresetn, .s_axis_tvalid(data_valid), .s_axis_tready(data_ready), .s_axis_tdata(data), .s_axis_tlast(data_last), \
      .m_axis_tvalid(code_valid), .m_axis_tready(code_ready), .m_axis_tdata(code), .m_axis_tlast(code_last)
`ifdef RATE_ONE_HALF
  `define CORE decoder.core
  bmst_decoder #(`SHAPE, `DECODING) decoder (`DECODER_PORTS, .m_axis_tuser(status[0]));
  bmst_encoder #(`SHAPE) encoder (`ENCODER_PORTS);
  assign {status[7:1], framing_error, rate_error} = {`CORE.m_axis_tuser[7:1], `CORE.framing_error, encoder.core.rate_error};
`else
  `define CORE decoder
  bmst_multirate_decoder #(`SHAPE, `DECODING, .RATES(RATES)) decoder (
      `DECODER_PORTS, .s_axis_tuser(llrs_rate), .m_axis_tuser(status), .framing_error
  );
  bmst_multirate_encoder #(`SHAPE, .STRENGTH(STRENGTH), .RATES(RATES)) encoder (`ENCODER_PORTS, .s_axis_tuser(data_rate), .rate_error);
`endif

  assign {step_ends, retires, action, has_code} = {`CORE.step_ends, `CORE.retires, `CORE.action, `CORE.has_code};
  assign hears = 32'(`CORE.window.hears);
  assign check_writes = `CORE.window.counts_at[CHECKED+1] && `CORE.window.has_check;
  assign code_writes = `CORE.window.counts_at[CHECKED+27] && has_code;
  for (genvar i = 0; i < (MEMORY + 1) * LANES; i++) begin : of_check
    always_ff @(posedge aclk) check_totals[i] <= 8'($signed(`CORE.window.new_totals[i*(TOTAL_BITS+1)+:TOTAL_BITS]));
    assign check_messages[i] = 8'($signed(`CORE.window.new_added[i*MESSAGE_BITS+:MESSAGE_BITS]));
  end
  for (genvar i = 0; i < LANES; i++) begin : of_code
    always_ff @(posedge aclk) code_totals[i] <= 8'($signed(`CORE.window.codes.by_blocks[i*TOTAL_BITS+:TOTAL_BITS]));
    assign code_messages[i] = 8'($signed(`CORE.window.new_code_added[i*MESSAGE_BITS+:MESSAGE_BITS]));
  end
endmodule
