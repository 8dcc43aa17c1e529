`default_nettype none

// Reads a sub-block's payload, eight bits to a clock, flips those that are wrong, and packs them into
// bytes. The payload is row after row of information bits, and zeros fill its last byte.
module bmst_payload #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0,
    // The entries in `errors`.
    parameter int ERRORS = 4
) (
    input wire clock,
    input wire reset,
    // The next two hold still while it is busy.
    input wire start,
    input wire [2:0] rate,
    input wire [ERRORS*32-1:0] errors,
    output logic is_busy,
    // Eight bits of a row, the first lowest, come four clocks after the row and their first block.
    output logic [2:0] row,
    output logic [15:0] block,
    input wire [7:0] bits,
    input wire has_room,
    output logic has_byte,
    output logic [7:0] packed_byte,
    output logic is_last_byte
);
  typedef enum logic [1:0] {IDLE, PREPARE, READ, EMPTY} state_t;

  state_t state;
  logic [15:0] data_blocks, last_block, unused_top;
  logic [7:1] unused_k;
  logic [4:0] data_span, left, unused_parity, unused_span;
  bmst_sizes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) sizes (
      .clock, .rate, .is_k(unused_k), .data_blocks, .parity(unused_parity), .data_blocks_in_symbol(data_span),
      .parity_blocks_in_symbol(unused_span), .top_block(unused_top)
  );

  // The first run of 64 blocks in the group at hand, and the bit of its symbols that is being read.
  logic [9:0] group;
  logic [3:0] symbol_bit, wait_for;
  logic is_sized;
  wire asks = state == READ && has_room, ends_row = block[15:3] == last_block[15:3], ends = ends_row && row == rate - 1'b1;
  assign is_busy = start || state != IDLE;
  always_ff @(posedge clock) begin
    {last_block, wait_for} <= {data_blocks - 1'b1, state == EMPTY ? wait_for - 1'b1 : 4'd7};
    if (asks) begin
      block <= block + 16'd8;
      if (block[5:3] == '1)
        {group, symbol_bit, left} <= left == 5'd1 ? {block[15:6] + 1'b1, 4'(row), data_span} : {group, symbol_bit + 4'(rate), left - 1'b1};
      if (ends_row) {row, block, group, symbol_bit, left} <= {row + 1'b1, 26'd0, 4'(row) + 1'b1, data_span};
      if (ends) state <= EMPTY;
    end
    if (state == PREPARE) {row, block, group, symbol_bit, left} <= {33'd0, data_span};
    if (state == PREPARE && is_sized) state <= READ;
    if (state == EMPTY && wait_for == '0) state <= IDLE;
    is_sized <= state == PREPARE;
    if (start) state <= PREPARE;
    if (reset) state <= IDLE;
  end

  logic [ERRORS-1:0] is_here, is_wrong;
  logic [7:0] next_flips, flips;
  always_ff @(posedge clock)
    for (int i = 0; i < ERRORS; i++)
      {is_here[i], is_wrong[i]} <= {errors[32*i+19+:13] == {group, block[5:3]}, 1'(errors[32*i+:16] >> symbol_bit)};
  always_comb begin
    next_flips = '0;
    for (int i = 0; i < ERRORS; i++) if (is_here[i] && is_wrong[i]) next_flips = next_flips | 8'd1 << errors[32*i+16+:3];
  end
  bmst_delay #(.WIDTH(8), .CLOCKS(3)) flips_beside_read (.clock, .in(next_flips), .out(flips));

  // A row's last read has only `count` bits. They join those that are pending, the first lowest.
  logic [3:0] count, next_count, total;
  logic [2:0] held;
  logic [7:0] fresh;
  logic [6:0] pending;
  logic has_bits, has_fresh, has_end, is_final, flushes;
  wire [14:0] joined = 15'(pending) | 15'(fresh) << held;
  bmst_delay #(.WIDTH(6), .CLOCKS(4)) beside_read (
      .clock, .in({asks, asks && ends, ends_row ? 4'(last_block[2:0]) + 1'b1 : 4'd8}),
      .out({has_bits, has_end, next_count})
  );
  assign total = 4'(held) + count;
  always_ff @(posedge clock) begin
    {has_fresh, is_final, count, fresh} <= {has_bits, has_end, next_count, (bits ^ flips) & ~(8'hff << next_count)};
    flushes <= is_final && total[2:0] != '0;
    {has_byte, is_last_byte} <= {has_fresh && total[3] || flushes, is_final && total == 4'd8 || flushes};
    for (int i = 0; i < 8; i++) packed_byte[7-i] <= flushes ? i < 7 && pending[i%7] : joined[i];
    if (has_fresh) {held, pending} <= {total[2:0], total[3] ? joined[14:8] : joined[6:0]};
    if (state == PREPARE) {held, pending} <= '0;
    // After a reset, whatever was on its way must not come out.
    if (state == IDLE) has_byte <= 1'b0;
  end
endmodule

`default_nettype wire
