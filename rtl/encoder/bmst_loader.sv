`default_nettype none

// Fills a slot with a sub-block's information bits: the payload row after row, and then the parity.
// The rest of the payload's last byte is dropped, and after `last` zeros fill the sub-block.
module bmst_loader #(
    parameter int BLOCKS = 1024,
    parameter int WORD_BITS = 7,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0
) (
    input wire clock,
    input wire reset,
    input wire valid,
    output logic ready,
    input wire [7:0] data,
    input wire last,
    input wire [2:0] asked_rate,
    output logic rate_error,
    // A bit for each row. A word has eight blocks of each row, the first lowest.
    output logic [6:0] write,
    output logic [WORD_BITS-1:0] write_word,
    output logic [55:0] write_data,
    // A block's information bits come four clocks after its number.
    output logic [15:0] read_block,
    input wire [6:0] read_bits,
    // The next two hold still until the sub-block is taken.
    output logic is_loaded,
    output logic [2:0] rate,
    output logic ends_frame,
    input wire is_taken
);
  typedef enum logic [2:0] {IDLE, SIZE, PREPARE, LOAD, STORE, PROTECT, DONE} state_t;

  state_t state;
  logic [15:0] data_blocks, parity_block, unused_top;
  logic [7:1] unused_k;
  logic [14:0] unused_sizes;
  logic [6:0] parity_bits;
  logic [2:0] built_rate;
  logic is_known, protects, is_protecting, has_parity;
  bmst_built_rate #(.RATES(RATES)) choice (.asked(asked_rate), .rate(built_rate), .is_known);
  bmst_sizes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) sizes (
      .clock, .rate, .is_k(unused_k), .data_blocks, .parity(unused_sizes[4:0]),
      .data_blocks_in_symbol(unused_sizes[9:5]), .parity_blocks_in_symbol(unused_sizes[14:10]), .top_block(unused_top)
  );
  if (STRENGTH > 0) begin : code
    bmst_outer_encoder #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) outer (
        .clock, .reset, .start(protects), .rate, .ends_frame, .is_busy(is_protecting), .read_block, .read_bits,
        .write(has_parity), .write_block(parity_block), .write_bits(parity_bits)
    );
  end else begin : bare
    wire unused = ^{protects, read_bits};
    assign {is_protecting, read_block, has_parity, parity_block, parity_bits} = '0;
  end

  // Each clock takes `count` bits for one word: those that are pending, and then a new byte's.
  logic [WORD_BITS-1:0] word, last_word;
  logic [3:0] count, last_count;
  logic [2:0] row, held;
  logic [6:0] pending;
  logic [7:0] reversed;
  // The last word of each row, which the parity goes on from.
  logic [55:0] last_words, with_parity;
  wire [15:0] last_block = data_blocks - 1'b1;
  wire unused_high = ^{last_block, parity_block};
  wire needs_byte = 4'(held) < count, ends_row = word == last_word;
  wire goes = state == LOAD && (!needs_byte || valid || ends_frame);
  wire [14:0] joined = 15'(pending) | (needs_byte && !ends_frame ? 15'(reversed) << held : '0);
  assign count = ends_row ? last_count : 4'd8;
  assign ready = state == LOAD && needs_byte && !ends_frame && !reset;
  assign is_loaded = state == DONE;
  always_comb begin
    with_parity = last_words;
    for (int i = 0; i < 8; i++) reversed[i] = data[7-i];
    for (int i = 0; i < 56; i++) if (parity_block[2:0] == 3'(i % 8)) with_parity[i] = parity_bits[i/8];
  end

  always_ff @(posedge clock) begin
    {last_word, last_count} <= {last_block[3+:WORD_BITS], 4'(last_block[2:0]) + 1'b1};
    {protects, rate_error} <= {state == STORE, state == IDLE && valid && !is_known};
    write <= has_parity && parity_block[2:0] == '1 ? '1 : 7'(goes) << row;
    {write_word, write_data} <= has_parity ? {parity_block[3+:WORD_BITS], with_parity} : {word, {7{joined[7:0]}}};
    if (has_parity) last_words <= with_parity;
    for (int k = 0; k < 7; k++) if (goes && row == 3'(k)) last_words[8*k+:8] <= joined[7:0];
    if (valid && ready) ends_frame <= last;
    if (goes) begin
      {held, pending} <= {held - count[2:0], 7'(joined >> count)};
      {row, word} <= ends_row ? {row + 1'b1, WORD_BITS'(0)} : {row, word + 1'b1};
    end
    case (state)
      // K is read off the first byte while that waits.
      IDLE: begin
        {rate, row, word, held, pending, ends_frame} <= {built_rate, (WORD_BITS + 14)'(0)};
        if (valid) state <= SIZE;
      end
      SIZE: state <= PREPARE;
      PREPARE: state <= LOAD;
      LOAD: if (goes && ends_row && row == rate - 1'b1) state <= STORE;
      STORE: state <= PROTECT;
      PROTECT: if (!is_protecting) state <= DONE;
      default: if (is_taken) state <= IDLE;
    endcase
    if (reset) begin
      {protects, rate_error} <= '0;
      state <= IDLE;
    end
  end
endmodule

`default_nettype wire
