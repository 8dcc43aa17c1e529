// The stage behind the decoder: holds a sub-block's information bits, corrects them, and sends the payload.
module bmst_outer_decoder #(
    parameter int BLOCKS = 1024,
    // The blocks in a word of `info`.
    parameter int PER_WORD = 2,
    parameter int ADDRESS_BITS = 9,
    parameter int STRENGTH = 4,
    parameter int PARITY = 9
) (
    input logic clock,
    input logic reset,
    output logic is_idle,
    input logic has_info,
    input logic [ADDRESS_BITS-1:0] info_address,
    input logic [4*PER_WORD-1:0] info,
    // All of a sub-block has been written.
    input logic start,
    input logic ends_frame,
    output logic valid,
    input logic ready,
    output logic [7:0] data,
    output logic last,
    output logic is_verified
);
  localparam int DATA_BLOCKS = BLOCKS - 4 * PARITY;
  typedef enum logic [2:0] {IDLE, CHECK, CORRECT, SEND, EMPTY} state_t;

  state_t state;
  logic [15:0] checked_block, sent_block, block, late_block;
  logic [4*PER_WORD-1:0] stored, fetched;
  logic [3:0] bits, picked, flipped;
  logic is_checking, is_correcting, is_last;

  // A block's bits come five clocks after its number.
  bmst_ram #(4 * PER_WORD, ADDRESS_BITS) ram (clock, has_info, info_address, info, ADDRESS_BITS'(block >> $clog2(PER_WORD)), stored);
  bmst_delay #(16, 2) beside_ram (clock, block, late_block);
  always_ff @(posedge clock) begin
    block <= state == CHECK ? checked_block : sent_block;
    fetched <= stored;
    picked <= 4'(fetched >> 4 * (late_block % 16'(PER_WORD)));
    bits <= state == CHECK ? picked : picked ^ flipped;
  end

  if (STRENGTH > 0) begin : code
    logic [16*PARITY-1:0] syndromes;
    logic [4*STRENGTH*20-1:0] flips;
    logic [4*STRENGTH-1:0] is_here;
    logic [31:0] index;
    logic corrects, passes;
    bmst_syndromes #(BLOCKS, PARITY) checks (clock, start, index, checked_block, bits, is_checking, syndromes);
    bmst_corrector #(BLOCKS, STRENGTH, PARITY) corrector (clock, corrects, syndromes, is_correcting, passes, flips);
    always_comb begin
      flipped = '0;
      for (int i = 0; i < 4 * STRENGTH; i++) if (is_here[i]) flipped = flipped | flips[20*i+:4];
    end
    always_ff @(posedge clock) begin
      for (int i = 0; i < 4 * STRENGTH; i++) is_here[i] <= is_verified && flips[20*i+4+:16] == late_block;
      corrects <= state == CHECK && !is_checking;
      if (state == CORRECT) is_verified <= passes;
      if (start || reset) index <= reset || ends_frame ? '0 : index + 1'b1;
    end
  end else begin : bare
    assign {checked_block, flipped, is_checking, is_correcting, is_verified} = '0;
  end

  // A byte is asked for, a bit to a clock, as soon as there will be room for it.
  logic [1:0] row, late_row;
  logic [2:0] asked;
  logic [1:0] owed;
  logic [7:0] gathered;
  logic is_full, holds_last, has_bit, ends_byte, ends_payload;
  wire asks = state == SEND && (asked != '0 || owed < 2'd2), ends_row = sent_block == 16'(DATA_BLOCKS - 1);
  wire moves = is_full && !valid;
  bmst_delay #(5, 5) beside_read (
      clock, {asks, asks && asked == '1, ends_row && row == '1, row}, {has_bit, ends_byte, ends_payload, late_row}
  );
  assign is_idle = state == IDLE;

  always_ff @(posedge clock) begin
    if (asks) {asked, row, sent_block} <= {asked + 1'b1, row + 2'(ends_row), ends_row ? 16'd0 : sent_block + 1'b1};
    owed <= owed + 2'(asks && asked == '0) - 2'(valid && ready);
    if (has_bit) gathered <= {gathered[6:0], bits[late_row]};
    if (moves) {valid, is_full, data, last} <= {2'b10, gathered, holds_last};
    else if (ready) valid <= 1'b0;
    if (ends_byte && state >= SEND) {is_full, holds_last} <= {1'b1, ends_payload && is_last};
    case (state)
      IDLE: begin
        is_last <= ends_frame;
        if (start) state <= CHECK;
      end
      CHECK: if (!is_checking) state <= CORRECT;
      CORRECT: if (!is_correcting) state <= SEND;
      SEND: if (asks && ends_row && row == '1) state <= EMPTY;
      default: if (owed == '0) state <= IDLE;
    endcase
    if (reset) begin
      {valid, is_full, asked, owed, row, sent_block} <= '0;
      state <= IDLE;
    end
  end
endmodule
