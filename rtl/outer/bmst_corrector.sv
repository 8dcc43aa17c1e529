`default_nettype none

// Finds a word's errors from its syndromes: Chien's search over all places, and the value at each root.
module bmst_corrector #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0,
    // The most parity symbols at any K.
    parameter int COUNT = 9
) (
    input wire clock,
    input wire reset,
    // The next two hold still while it is busy.
    input wire start,
    input wire [2:0] rate,
    input wire [16*COUNT-1:0] syndromes,
    output logic is_busy,
    output logic is_verified,
    output logic [3:0] corrections,
    // For each error in the data: the lowest block of its symbol, and the bits to flip. The rest are zeros.
    output logic [STRENGTH*32-1:0] errors
);
  localparam int WIDTH = 16 * (STRENGTH + 2);
  typedef enum logic [2:0] {IDLE, RECUR, SEARCH, NEXT, VALUE, WALK, KEEP} state_t;
  // What a place holds.
  localparam logic [1:0] PARITY_SYMBOL = 0, NOTHING = 1, DATA = 2, END = 3;

  state_t state;
  logic [7:1] is_k;
  logic [15:0] data_blocks, top_block;
  logic [4:0] parity, data_span, unused_span, length, found, left;
  bmst_sizes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY)) sizes (
      .clock, .rate, .is_k, .data_blocks, .parity, .data_blocks_in_symbol(data_span),
      .parity_blocks_in_symbol(unused_span), .top_block
  );

  // The recurrence's terms at the place at hand, and on top its locator.
  logic [16*(STRENGTH+1)-1:0] recurrence;
  logic [WIDTH-1:0] terms, next_terms;
  logic [15:0] next_sum, sum, block, last_block, to_next_group, value, rest, next_rest, walked;
  logic [4:0] low_place;
  logic [1:0] kind;
  // A place is its kind, its symbol's lowest block and its locator. `roots` has the latest lowest.
  logic [33:0] summed, tested;
  logic [STRENGTH*34-1:0] roots;
  logic is_summed, is_root, is_over, is_recurring, is_too_long, evaluates, is_evaluating, is_possible, is_within;
  wire [1:0] root_kind = roots[33:32];
  assign is_busy = start || state != IDLE;

  bmst_recurrence #(.STRENGTH(STRENGTH), .PARITY(COUNT)) shortest (
      .clock, .start, .parity, .syndromes, .is_busy(is_recurring), .has_failed(is_too_long), .length,
      .current(recurrence)
  );
  bmst_error_value #(.MOST(STRENGTH)) error (
      .clock, .start(evaluates), .count(length), .polynomial(recurrence[16*STRENGTH-1:0]),
      .syndromes(syndromes[16*STRENGTH-1:0]), .locator(roots[15:0]), .is_busy(is_evaluating), .value
  );
  for (genvar i = 0; i <= STRENGTH + 1; i++) begin : term
    bmst_field_scale #(.EXPONENT(4096 * (i <= STRENGTH ? STRENGTH - i : 1))) by_place (
        .in(terms[16*i+:16]), .out(next_terms[16*i+:16])
    );
  end
  always_comb begin
    {next_sum, next_rest} = '0;
    for (int i = 0; i <= STRENGTH; i++) next_sum = next_sum ^ terms[16*i+:16];
    for (int k = 1; k <= 7; k++) if (is_k[k]) next_rest = next_rest | rest >> k;
  end

  // The search takes a place to a clock, and knows two clocks later whether it is a root.
  always_ff @(posedge clock) begin
    {to_next_group, last_block} <= {5'd0, data_span - 5'd1, 6'd1, top_block - {5'd0, data_span - 5'd1, 6'd0}};
    {terms, low_place} <= {next_terms, low_place + 1'b1};
    case (kind)
      PARITY_SYMBOL: if (low_place + 1'b1 == parity) kind <= NOTHING;
      NOTHING: if (low_place == '1) kind <= DATA;
      default: begin
        block <= block + (block[5:0] == '1 ? to_next_group : 16'd1);
        if (block == last_block) kind <= END;
      end
    endcase
    if (state != SEARCH) {terms, low_place, kind, block} <= {16'h1, recurrence, 5'd0, PARITY_SYMBOL, 16'd0};
    {sum, summed, is_summed} <= {next_sum, kind, block, terms[WIDTH-1-:16], state == SEARCH};
    {tested, is_root, is_over} <= {summed, is_summed && sum == '0, is_summed && summed[33:32] == END};
  end

  always_ff @(posedge clock) begin
    {evaluates, is_within} <= {1'b0, walked < data_blocks};
    case (state)
      RECUR: begin
        {found, errors, corrections, is_possible, is_verified} <= {5'd0, (STRENGTH * 32)'(0), 4'd0, 1'b1, !is_too_long && length == '0};
        if (!is_recurring) begin
          if (is_too_long || length == '0) state <= IDLE;
          else state <= SEARCH;
        end
      end
      SEARCH:
      if (found == length) state <= NEXT;
      else if (is_over) state <= IDLE;
      else if (is_root) {roots, found} <= {(STRENGTH * 34)'({roots, tested}), found + 1'b1};
      NEXT:
      if (found != '0) begin
        {evaluates, walked} <= {1'b1, roots[31:16]};
        state <= VALUE;
      end else begin
        if (is_possible) {is_verified, corrections} <= {1'b1, length[3:0]};
        else errors <= '0;
        state <= IDLE;
      end
      VALUE:
      if (!is_evaluating) begin
        {rest, walked, left} <= {root_kind == PARITY_SYMBOL ? '0 : value, walked + 16'd64, root_kind == DATA ? data_span : 5'd0};
        state <= WALK;
      end
      // Takes off the bits of each block that the symbol has.
      WALK: begin
        if (left != '0 && is_within) {rest, walked, left} <= {next_rest, walked + 16'd64, left - 1'b1};
        else state <= KEEP;
      end
      // An error where the word has no bit shows that there are really many more.
      KEEP: begin
        if (rest != '0) is_possible <= 1'b0;
        if (root_kind == DATA) errors <= (STRENGTH * 32)'({errors, roots[31:16], value});
        {roots, found} <= {roots >> 34, found - 1'b1};
        state <= NEXT;
      end
      default: state <= IDLE;
    endcase
    if (start) state <= RECUR;
    if (reset) state <= IDLE;
  end
endmodule

`default_nettype wire
