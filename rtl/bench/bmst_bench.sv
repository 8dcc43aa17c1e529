// The encoder and the decoder side by side, with a view of what each step of the decoder writes.
module bmst_bench #(
    parameter int BLOCKS = 1024, MEMORY = 4, LANES = 16, TOTAL_BITS = 8, MESSAGE_BITS = 8, CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16, MAX_LOG_OFFSET = 4, SHORT_BOX_PLUS = 1, STEPS = 25, DEPTH = 4, STRENGTH = 4, PARITY = 9
) (
    input logic aclk,
    input logic aresetn,
    input logic llrs_valid,
    output logic llrs_ready,
    input logic [8*LANES-1:0] llrs,
    input logic llrs_last,
    output logic decided_valid,
    input logic decided_ready,
    output logic [7:0] decided,
    output logic decided_last,
    output logic verified,
    input logic data_valid,
    output logic data_ready,
    input logic [7:0] data,
    input logic data_last,
    output logic code_valid,
    input logic code_ready,
    output logic [7:0] code,
    output logic code_last,
    output logic writing,
    output logic step_ends,
    output logic retires,
    output logic [2:0] action,
    output logic [31:0] hears,
    output logic [7:0] totals[(MEMORY+1)*LANES],
    output logic [7:0] messages[(MEMORY+1)*LANES]
);
  bmst_decoder #(
      BLOCKS, MEMORY, LANES, TOTAL_BITS, MESSAGE_BITS, CHANNEL_BITS, SCALE_QUARTERS, MAX_LOG_OFFSET,
      SHORT_BOX_PLUS, STEPS, DEPTH, STRENGTH, PARITY
  ) decoder (
      aclk, aresetn, llrs_valid, llrs_ready, llrs, llrs_last,
      decided_valid, decided_ready, decided, decided_last, verified
  );
  bmst_encoder #(BLOCKS, MEMORY, PARITY) encoder (
      aclk, aresetn, data_valid, data_ready, data, data_last, code_valid, code_ready, code, code_last
  );

  assign {writing, step_ends, retires, action} = {decoder.window.writing, decoder.step_ends, decoder.retires, decoder.action};
  assign hears = 32'(decoder.window.hears);
  for (genvar i = 0; i < (MEMORY + 1) * LANES; i++) begin : view
    always_ff @(posedge aclk) totals[i] <= 8'($signed(decoder.window.new_totals[i*(TOTAL_BITS+1)+:TOTAL_BITS]));
    assign messages[i] = 8'($signed(decoder.window.new_added[i*MESSAGE_BITS+:MESSAGE_BITS]));
  end
endmodule
