`default_nettype none

// One check for each lane, behind its ports. In a round with no check, edge 0 passes unchanged.
// New totals come `2·EDGES + 6` clocks after the old, and what was added a clock after that.
module bmst_check_nodes #(
    parameter int EDGES = 5,
    parameter int LANES = 16,
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int OFFSET = 1,
    parameter int SHORT_BOX_PLUS = 1
) (
    input wire clock,
    input wire [2:0] action,
    input wire has_check,
    input wire [EDGES-1:0] live,
    // The edges that lead to decided layers.
    input wire [EDGES-1:0] decided,
    input wire [LANES*CHANNEL_BITS-1:0] channel,
    // Each total has a bit on top: the sign that the layer before it in its slot was decided with.
    input wire [EDGES*LANES*(BITS+1)-1:0] totals,
    input wire [EDGES*LANES*MESSAGE_BITS-1:0] added,
    output logic [EDGES*LANES*(BITS+1)-1:0] new_totals,
    output logic [EDGES*LANES*MESSAGE_BITS-1:0] new_added
);
  localparam int LATENCY = 2 * EDGES + 4;

  logic [3*EDGES:0] rule;
  bmst_check_rule #(.EDGES(EDGES), .SHORT_BOX_PLUS(SHORT_BOX_PLUS)) of_step (
      .clock, .action, .live, .chains(rule[4+:EDGES-1]), .swaps(rule[EDGES+3+:EDGES-1]),
      .compares(rule[2*EDGES+2+:EDGES-1]), .is_min_sum(rule[0]), .is_short(rule[1]), .is_pair(rule[2]),
      .is_one_edge(rule[3])
  );

  for (genvar i = 0; i < LANES; i++) begin : lane
    logic [EDGES*BITS-1:0] inputs, messages;
    logic [EDGES-1:0] past;
    logic [BITS-1:0] own_channel;
    logic [EDGES-1:0] own_live, own_decided;
    logic [EDGES-1:1] chains, swaps, compares;
    logic flip, is_min_sum, is_short, is_pair, is_one_edge, is_check;
    bmst_copy #(.WIDTH(3 * EDGES + 1)) of_rule (
        .clock, .in(rule), .out({compares, swaps, chains, is_one_edge, is_pair, is_short, is_min_sum})
    );
    bmst_copy #(.WIDTH(2 * EDGES + 1)) of_edges (
        .clock, .in({live, decided, has_check}), .out({own_live, own_decided, is_check})
    );
    always_ff @(posedge clock) {own_channel, flip} <= {BITS'($signed(channel[i*CHANNEL_BITS+:CHANNEL_BITS])), ^(past & own_decided)};
    bmst_check #(
        .EDGES(EDGES), .BITS(BITS), .MESSAGE_BITS(MESSAGE_BITS), .SCALE_QUARTERS(SCALE_QUARTERS), .OFFSET(OFFSET)
    ) check (
        .clock, .live(own_live), .chains, .swaps, .compares, .is_min_sum, .is_short, .is_pair, .is_one_edge,
        .channel(own_channel), .flip, .inputs, .messages
    );

    for (genvar e = 0; e < EDGES; e++) begin : over
      localparam int AT = e * LANES + i;
      wire [BITS-1:0] of_check = e == 0 && !is_check ? '0 : messages[e*BITS+:BITS];
      logic [BITS-1:0] new_total;
      logic new_past;
      assign past[e] = totals[AT*(BITS+1)+BITS];
      bmst_port #(.BITS(BITS), .MESSAGE_BITS(MESSAGE_BITS), .LATENCY(LATENCY)) port (
          .clock, .total(totals[AT*(BITS+1)+:BITS]), .added(added[AT*MESSAGE_BITS+:MESSAGE_BITS]),
          .node_input(inputs[e*BITS+:BITS]), .message(of_check), .carry(of_check[BITS-1]), .new_total,
          .new_added(new_added[AT*MESSAGE_BITS+:MESSAGE_BITS])
      );
      bmst_delay #(.WIDTH(1), .CLOCKS(LATENCY + 2)) keep_past (.clock, .in(past[e]), .out(new_past));
      assign new_totals[AT*(BITS+1)+:BITS+1] = {new_past, new_total};
    end
  end
endmodule

`default_nettype wire
