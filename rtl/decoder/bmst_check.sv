`default_nettype none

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
    input wire clock,
    input wire [EDGES-1:0] live,
    input wire [EDGES-1:1] chains,
    input wire [EDGES-1:1] swaps,
    input wire [EDGES-1:1] compares,
    input wire is_min_sum,
    input wire is_short,
    input wire is_pair,
    input wire is_one_edge,
    input wire [BITS-1:0] channel,
    // Whether the decided layers negate the channel.
    input wire flip,
    input wire [EDGES*BITS-1:0] inputs,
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
  bmst_delay #(.WIDTH(BITS), .CLOCKS(1)) start (.clock, .in(channel_size), .out(others[BITS-1:0]));
  for (genvar i = 1; i < EDGES; i++) begin : link
    logic [BITS-1:0] value, own, stronger, weaker;
    logic [EDGES-1:0] old_ties, new_ties;
    logic took, is_tied;
    wire [BITS-1:0] so_far = weakest[(i-1)*BITS+:BITS];
    wire takes = swaps[i] || compares[i] && own < so_far;
    bmst_delay #(.WIDTH(BITS), .CLOCKS(2 * i - 2)) skew (.clock, .in(inputs[i*BITS+:BITS]), .out(value));
    always_ff @(posedge clock) begin
      own <= size(value);
      {weaker, stronger} <= takes ? {own, so_far} : {so_far, own};
      {took, is_tied, old_ties} <= {takes, compares[i] && own == so_far, ties[(i-1)*EDGES+:EDGES]};
      new_ties <= old_ties & {EDGES{!took}} | EDGES'(took || is_tied) << i;
    end
    assign ties[i*EDGES+:EDGES] = new_ties;
    bmst_delay #(.WIDTH(BITS), .CLOCKS(1)) wait_for_next (.clock, .in(weaker), .out(weakest[i*BITS+:BITS]));
    bmst_box_plus #(.BITS(BITS), .SCALE_QUARTERS(SCALE_QUARTERS)) chain (
        .clock, .takes_b(chains[i]), .lowers(chains[i] && !is_min_sum), .raises(chains[i] && !is_min_sum && !is_short),
        .a(others[(i-1)*BITS+:BITS]), .b(stronger), .result(others[i*BITS+:BITS])
    );
  end

  wire [BITS-1:0] all_others = others[(EDGES-1)*BITS+:BITS];
  logic [BITS-1:0] least, late_others, shared, for_weakest, for_rest;
  bmst_delay #(.WIDTH(BITS), .CLOCKS(CHAINED - 1)) keep_channel (.clock, .in(channel_size), .out(late_channel_size));
  bmst_delay #(.WIDTH(BITS), .CLOCKS(1)) keep_least (.clock, .in(weakest[(EDGES-1)*BITS+:BITS]), .out(least));
  bmst_box_plus #(.BITS(BITS), .SCALE_QUARTERS(SCALE_QUARTERS)) last (
      .clock, .takes_b(1'b1), .lowers(!is_min_sum), .raises(!is_min_sum), .a(is_pair ? late_channel_size : all_others),
      .b(least), .result(shared)
  );
  bmst_delay #(.WIDTH(BITS), .CLOCKS(2)) beside_last (.clock, .in(all_others), .out(late_others));
  bmst_delay #(.WIDTH(1), .CLOCKS(CHAINED + 1)) keep_parity (.clock, .in(is_odd), .out(late_odd));
  logic [EDGES-1:0] late_ties, late_signs, is_weakest, is_negative;
  bmst_delay #(.WIDTH(EDGES), .CLOCKS(3)) keep_ties (.clock, .in(ties[(EDGES-1)*EDGES+:EDGES]), .out(late_ties));
  bmst_delay #(.WIDTH(EDGES), .CLOCKS(CHAINED + 2)) keep_signs (.clock, .in(signs), .out(late_signs));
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

`default_nettype wire
