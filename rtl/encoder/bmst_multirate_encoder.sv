`default_nettype none

// An encoder of [8,1] to [8,7]: payload bytes in, and code bits out, a byte to a clock. Each sub-block
// has its own K. The next one is loaded and gets its parity while the last is being sent.
module bmst_multirate_encoder #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    // Bit K is set for each K that is built.
    parameter int RATES = 254,
    // The outer code's strength, or 0 for none.
    parameter int STRENGTH = 4,
    // Leave it 0, and each K has the parity symbols that the outer code defines.
    parameter int PARITY = 0,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire aclk,
    input wire aresetn,
    input wire s_axis_tvalid,
    output logic s_axis_tready,
    input wire [7:0] s_axis_tdata,
    input wire s_axis_tlast,
    // K, on the first byte of a sub-block.
    input wire [2:0] s_axis_tuser,
    output logic m_axis_tvalid,
    input wire m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast,
    // High for a clock when a sub-block asks for a K that is not built.
    output logic rate_error
);
  localparam int SLOTS = MEMORY + 2, WORDS = BLOCKS / 8, WORD_BITS = WORDS > 1 ? $clog2(WORDS) : 1;
  typedef enum logic [1:0] {IDLE, SEND, EMPTY} state_t;

  `include "code_guards.vh"
  if (PARITY > 0 && STRENGTH == 0) begin : bad_strength_for_parity
    $error("STRENGTH must be 1 or more where there is PARITY");
  end

  wire clock = aclk, reset = !aresetn;
  logic is_loaded, is_taken, ends_frame;
  logic [2:0] loaded_rate;
  logic [6:0] write, read_bits;
  logic [WORD_BITS-1:0] write_word;
  logic [55:0] write_data;
  logic [15:0] read_block;
  bmst_loader #(.BLOCKS(BLOCKS), .WORD_BITS(WORD_BITS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) loader (
      .clock, .reset, .valid(s_axis_tvalid), .ready(s_axis_tready), .data(s_axis_tdata), .last(s_axis_tlast),
      .asked_rate(s_axis_tuser), .rate_error, .write, .write_word, .write_data, .read_block, .read_bits, .is_loaded,
      .rate(loaded_rate), .ends_frame, .is_taken
  );

  state_t state;
  // A bit for each slot: the one that is being loaded, and that of edge 0. And for each edge the K of
  // its layer, which is 0 in a tail and before the frame.
  logic [SLOTS-1:0] loading, newest;
  logic [3*(MEMORY+1)-1:0] rates;
  logic [2:0] row;
  logic [WORD_BITS:0] word;
  logic [3:0] wait_for;
  logic [7:0] code_byte;
  logic is_in_tail, has_room, has_byte, is_last_byte;
  // A shifted byte lies in two words, so each row reads one word more than it sends.
  wire asks = state == SEND && has_room, ends_row = word == (WORD_BITS + 1)'(WORDS);
  wire is_last = is_in_tail && rates[3*MEMORY-1:0] == '0;
  assign is_taken = state == IDLE && is_loaded && !is_in_tail;
  bmst_superposition #(
      .BLOCKS(BLOCKS), .MEMORY(MEMORY), .WORD_BITS(WORD_BITS), .RATES(RATES), .SHIFTS_FILE(SHIFTS_FILE)
  ) history (
      .clock, .loading, .write, .write_word, .write_data, .read_block, .read_bits, .newest, .rates, .row, .word,
      .code_byte
  );
  bmst_delay #(.WIDTH(2), .CLOCKS(8)) beside_read (
      .clock, .in({asks && word != '0, ends_row && row == '1 && is_last}), .out({has_byte, is_last_byte})
  );
  // After a reset, whatever was on its way must not come out.
  bmst_outlet #(.WIDTH(9)) outlet (
      .clock, .reset, .has_room, .put(has_byte && state != IDLE), .word({is_last_byte, code_byte}),
      .valid(m_axis_tvalid), .ready(m_axis_tready), .data({m_axis_tlast, m_axis_tdata})
  );

  always_ff @(posedge clock) begin
    wait_for <= state == EMPTY ? wait_for - 1'b1 : 4'd8;
    if (asks) {row, word} <= ends_row ? {row + 1'b1, (WORD_BITS + 1)'(0)} : {row, word + 1'b1};
    case (state)
      // In the tail no slot is loaded, and the layers only grow older.
      IDLE:
      if (is_taken || is_in_tail) begin
        rates <= {rates[3*MEMORY-1:0], is_taken ? loaded_rate : 3'd0};
        if (is_taken) {loading, is_in_tail} <= {loading[SLOTS-2:0], loading[SLOTS-1], ends_frame};
        newest <= is_taken ? loading : {newest[SLOTS-2:0], newest[SLOTS-1]};
        state <= SEND;
      end
      SEND: if (asks && ends_row && row == '1) state <= EMPTY;
      default:
      if (wait_for == '0) begin
        if (is_last) {rates, is_in_tail} <= '0;
        state <= IDLE;
      end
    endcase
    if (reset) begin
      {loading, rates, is_in_tail, row, word} <= {SLOTS'(1), (3 * MEMORY + WORD_BITS + 8)'(0)};
      state <= IDLE;
    end
  end
endmodule

`default_nettype wire
