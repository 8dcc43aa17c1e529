`default_nettype none

// Gathers the symbols of a sub-block's outer word, from its last place down, a block to a clock.
module bmst_symbols #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0,
    // Whether the parity's own places come too. An encoder has not made them yet.
    parameter int HAS_PARITY = 1
) (
    input wire clock,
    input wire reset,
    input wire start,
    // K, which holds still while it is busy.
    input wire [2:0] rate,
    // A block's information bits come four clocks after its number. Those from K up are ignored.
    output logic [15:0] block,
    input wire [6:0] bits,
    output logic has_symbol,
    output logic [15:0] symbol,
    // For a symbol of parity: its place.
    output logic is_parity,
    output logic [4:0] place,
    output logic is_busy
);
  typedef enum logic [2:0] {IDLE, PREPARE, DATA, GAP, OWN, EMPTY} state_t;

  state_t state;
  logic [7:1] is_k;
  logic [15:0] data_blocks, top_block, to_next_symbol, next_symbol;
  logic [4:0] parity, data_span, parity_span, left, low_place;
  logic exists, is_within, does_exist, has_block, ends_symbol, is_own;
  logic [4:0] late_place;
  logic [2:0] wait_for;
  bmst_sizes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) sizes (
      .clock, .rate, .is_k, .data_blocks, .parity, .data_blocks_in_symbol(data_span),
      .parity_blocks_in_symbol(parity_span), .top_block
  );
  assign is_busy = start || state != IDLE;

  // `left` counts the blocks of the symbol at hand, the highest first.
  wire is_lowest = left == 5'd1;
  always_ff @(posedge clock) begin
    {to_next_symbol, wait_for} <= {{5'd0, data_span - 5'd2, 6'd63}, wait_for - 1'b1};
    case (state)
      PREPARE: begin
        {block, left, low_place} <= {top_block, data_span, 5'd31};
        state <= DATA;
      end
      // The blocks of a symbol are 64 apart, and a group has 64 symbols.
      DATA: begin
        block <= block + (!is_lowest ? -16'd64 : block[5:0] == '0 ? -16'd1 : to_next_symbol);
        left  <= is_lowest ? data_span : left - 1'b1;
        if (block == '0) state <= GAP;
      end
      // The places between the parity and the data are zeros.
      GAP: begin
        {block, left, low_place, wait_for} <= {16'(BLOCKS - 1), parity_span, low_place - 1'b1, 3'd5};
        if (low_place == parity) begin
          if (HAS_PARITY != 0) state <= OWN;
          else state <= EMPTY;
        end
      end
      OWN: begin
        {block, left, wait_for} <= {block - 1'b1, is_lowest ? parity_span : left - 1'b1, 3'd5};
        if (is_lowest) low_place <= low_place - 1'b1;
        if (is_lowest && low_place == '0) state <= EMPTY;
      end
      EMPTY: if (wait_for == '0) state <= IDLE;
      default: state <= IDLE;
    endcase
    if (start) state <= PREPARE;
    if (reset) state <= IDLE;
  end

  always_ff @(posedge clock) {is_within, exists} <= {block < data_blocks && state == DATA, state == OWN};
  bmst_delay #(.WIDTH(1), .CLOCKS(3)) beside_bits (.clock, .in(is_within || exists), .out(does_exist));
  bmst_delay #(.WIDTH(8), .CLOCKS(4)) beside_read (
      .clock,
      .in({state == DATA || state == OWN, state == GAP || is_lowest && (state == DATA || state == OWN), state == OWN, low_place}),
      .out({has_block, ends_symbol, is_own, late_place})
  );
  always_comb begin
    next_symbol = '0;
    for (int k = 1; k <= 7; k++)
      if (is_k[k] && has_block)
        next_symbol = next_symbol | (has_symbol ? '0 : symbol << k) | {9'd0, bits & {7{does_exist}} & 7'((1 << k) - 1)};
  end
  always_ff @(posedge clock) {symbol, has_symbol, is_parity, place} <= {next_symbol, ends_symbol, is_own, late_place};
endmodule

`default_nettype wire
