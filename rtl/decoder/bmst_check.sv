// One lane of the `+` node: a check's messages from its inputs, in `2·EDGES + 4` clocks.
// They are in ones' complement, so that the port's adder finishes their negation.
// The rule comes from `bmst_check_rule`, and holds still for a whole step.
module bmst_check #(
    parameter int EDGES = 5,
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int OFFSET = 1
) (
    input logic clock,
    input logic [EDGES-1:0] live,
    input logic [EDGES-1:1] chains,
    input logic [EDGES-1:1] swaps,
    input logic [EDGES-1:1] compares,
    input logic is_min_sum,
    input logic is_short,
    input logic is_pair,
    input logic is_one_edge,
    input logic [BITS-1:0] channel,
    // Whether the decided layers negate the channel.
    input logic flip,
    input logic [EDGES*BITS-1:0] inputs,
    output logic [EDGES*BITS-1:0] messages
);
  // When the chain has passed the last edge.
  localparam int CHAINED = 2 * EDGES;
  localparam logic [BITS-1:0] MESSAGE_MAX = BITS'((1 << MESSAGE_BITS - 1) - 1);

  function automatic logic [BITS-1:0] size(input logic [BITS-1:0] value);
    logic has_one;
    has_one = 1'b0;
    for (int i = 0; i < BITS; i++) {has_one, size[i]} = {has_one || value[i], value[i] ^ (value[BITS-1] && has_one)};
  endfunction

  function automatic logic [BITS-1:0] finished(input logic [BITS-1:0] value, input logic lessened);
    logic [BITS:0] less;
    less = {1'b0, value} - (lessened ? (BITS + 1)'(OFFSET < 1 << BITS ? OFFSET : (1 << BITS) - 1) : '0);
    finished = less[BITS] ? '0 : less[BITS-1:MESSAGE_BITS-1] != '0 ? MESSAGE_MAX : less[BITS-1:0];
  endfunction

  logic [BITS-1:0] channel_size, late_channel_size, first_size;
  logic [EDGES-1:0] signs;
  logic is_odd, late_odd;
  for (genvar i = 0; i < EDGES; i++) begin : sign
    assign signs[i] = inputs[i*BITS+BITS-1];
  end
  always_ff @(posedge clock) begin
    channel_size <= size(channel);
    first_size <= size(inputs[BITS-1:0]);
    is_odd <= ^{channel[BITS-1], flip, signs & live};
  end

  // After edge `i`: `weakest` at clock `2i + 1`, and `others` a clock later. `ties` are the edges of that size.
  logic [EDGES*BITS-1:0] weakest, others;
  logic [EDGES*EDGES-1:0] ties;
  assign {weakest[BITS-1:0], ties[EDGES-1:0]} = {first_size, EDGES'(1)};
  bmst_delay #(BITS, 1) start (clock, channel_size, others[BITS-1:0]);
  for (genvar i = 1; i < EDGES; i++) begin : link
    logic [BITS-1:0] value, own, stronger, weaker;
    logic [EDGES-1:0] old_ties, new_ties;
    logic took, is_tied;
    wire [BITS-1:0] so_far = weakest[(i-1)*BITS+:BITS];
    wire takes = swaps[i] || compares[i] && own < so_far;
    bmst_delay #(BITS, 2 * i - 2) skew (clock, inputs[i*BITS+:BITS], value);
    always_ff @(posedge clock) begin
      own <= size(value);
      {weaker, stronger} <= takes ? {own, so_far} : {so_far, own};
      {took, is_tied, old_ties} <= {takes, compares[i] && own == so_far, ties[(i-1)*EDGES+:EDGES]};
      new_ties <= old_ties & {EDGES{!took}} | EDGES'(took || is_tied) << i;
    end
    assign ties[i*EDGES+:EDGES] = new_ties;
    bmst_delay #(BITS, 1) wait_for_next (clock, weaker, weakest[i*BITS+:BITS]);
    bmst_box_plus #(BITS, SCALE_QUARTERS) chain (
        clock, chains[i], chains[i] && !is_min_sum, chains[i] && !is_min_sum && !is_short,
        others[(i-1)*BITS+:BITS], stronger, others[i*BITS+:BITS]
    );
  end

  wire [BITS-1:0] all_others = others[(EDGES-1)*BITS+:BITS];
  logic [BITS-1:0] least, late_others, shared, for_weakest, for_rest;
  bmst_delay #(BITS, CHAINED - 1) keep_channel (clock, channel_size, late_channel_size);
  bmst_delay #(BITS, 1) keep_least (clock, weakest[(EDGES-1)*BITS+:BITS], least);
  bmst_box_plus #(BITS, SCALE_QUARTERS) last (
      clock, 1'b1, !is_min_sum, !is_min_sum, is_pair ? late_channel_size : all_others, least, shared
  );
  bmst_delay #(BITS, 2) beside_last (clock, all_others, late_others);
  bmst_delay #(1, CHAINED + 1) keep_parity (clock, is_odd, late_odd);
  logic [EDGES-1:0] late_ties, late_signs, is_weakest, is_negative;
  bmst_delay #(EDGES, 3) keep_ties (clock, ties[(EDGES-1)*EDGES+:EDGES], late_ties);
  bmst_delay #(EDGES, CHAINED + 2) keep_signs (clock, signs, late_signs);
  always_ff @(posedge clock) begin
    {is_weakest, is_negative} <= {late_ties | {EDGES{is_one_edge}}, late_signs ^ {EDGES{late_odd}}};
    for_weakest <= finished(late_others, is_min_sum);
    for_rest <= finished(shared, is_min_sum);
  end

  for (genvar i = 0; i < EDGES; i++) begin : tell
    logic [BITS-1:0] message;
    always_ff @(posedge clock) message <= (is_weakest[i] ? for_weakest : for_rest) ^ {BITS{is_negative[i]}};
    assign messages[i*BITS+:BITS] = message;
  end
endmodule
