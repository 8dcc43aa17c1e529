`default_nettype none

// Makes a sub-block's parity blocks from its blocks of data.
module bmst_outer_encoder #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0
) (
    input wire clock,
    input wire reset,
    // The next two hold still while it is busy.
    input wire start,
    input wire [2:0] rate,
    input wire ends_frame,
    output logic is_busy,
    // A block's information bits come four clocks after its number.
    output logic [15:0] read_block,
    input wire [6:0] read_bits,
    // The parity blocks come in order. Their bits from K up have no meaning.
    output logic write,
    output logic [15:0] write_block,
    output logic [6:0] write_bits
);
  `include "rates.vh"
  localparam int COUNT = most_parity();
  typedef enum logic [1:0] {IDLE, READ, PICK, WRITE} state_t;

  // The lowest K that is built and has as much parity as `k`. All such K share one divider.
  function automatic int first_like(input int k);
    first_like = k;
    for (int other = k; other >= 1; other--) if (RATES[other] && parity_of(other) == parity_of(k)) first_like = other;
  endfunction

  state_t state;
  logic [7:1] is_k;
  logic [16*COUNT-1:0] coset, remainder, next_remainder;
  logic [15:0] data_blocks, symbol, value, next_value, unused_top;
  logic [4:0] parity_span, left, number, parity, unused_span, unused_place;
  logic has_symbol, is_reading, is_mixing, is_used, unused_flag;
  bmst_sizes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) sizes (
      .clock, .rate, .is_k, .data_blocks, .parity, .data_blocks_in_symbol(unused_span),
      .parity_blocks_in_symbol(parity_span), .top_block(unused_top)
  );
  bmst_symbols #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY), .HAS_PARITY(0)) symbols (
      .clock, .reset, .start, .rate, .block(read_block), .bits(read_bits), .has_symbol, .symbol,
      .is_parity(unused_flag), .place(unused_place), .is_busy(is_reading)
  );
  bmst_coset #(.PARITY(COUNT)) generator (
      .clock, .reset, .advance(is_used), .ends_frame, .is_busy(is_mixing), .symbols(coset)
  );

  // verilator lint_off UNUSEDSIGNAL
  logic [8*16*COUNT-1:0] dividers;
  // verilator lint_on UNUSEDSIGNAL
  logic [8*16*COUNT-1:0] chosen;
  assign {dividers[16*COUNT-1:0], chosen[16*COUNT-1:0]} = '0;
  for (genvar k = 1; k <= 7; k++) begin : each
    localparam int FIRST = first_like(k), SYMBOLS = parity_of(k);
    if (RATES[k] && FIRST == k) begin : divides
      logic [16*SYMBOLS-1:0] own;
      bmst_remainder #(.PARITY(SYMBOLS)) divider (.clock, .clear(start), .has_symbol, .symbol, .remainder(own));
      assign dividers[16*COUNT*k+:16*COUNT] = (16 * COUNT)'(own);
    end else begin : shares
      assign dividers[16*COUNT*k+:16*COUNT] = '0;
    end
    assign chosen[16*COUNT*k+:16*COUNT] = is_k[k] ? dividers[16*COUNT*FIRST+:16*COUNT] : '0;
  end
  always_comb begin
    {next_remainder, next_value} = '0;
    for (int k = 0; k <= 7; k++) next_remainder = next_remainder | chosen[16*COUNT*k+:16*COUNT];
    for (int k = 1; k <= 7; k++) if (is_k[k]) next_value = next_value | value >> k;
  end
  assign {write, write_bits, is_busy} = {state == WRITE, value[6:0], start || is_used || state != IDLE};

  always_ff @(posedge clock) begin
    is_used <= 1'b0;
    case (state)
      READ: begin
        {remainder, write_block, number} <= {next_remainder ^ coset, data_blocks, 5'd0};
        if (!is_reading && !is_mixing) state <= PICK;
      end
      PICK: begin
        {remainder, value, left, number} <= {16'h0, remainder, parity_span, number + 1'b1};
        is_used <= number == parity;
        if (number == parity) state <= IDLE;
        else state <= WRITE;
      end
      WRITE: begin
        {value, left, write_block} <= {next_value, left - 1'b1, write_block + 1'b1};
        if (left == 5'd1) state <= PICK;
      end
      default: state <= IDLE;
    endcase
    if (start) state <= READ;
    if (reset) begin
      is_used <= 1'b0;
      state <= IDLE;
    end
  end
endmodule

`default_nettype wire
