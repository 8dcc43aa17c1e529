// The checks and the SISOs, behind the ports that they share. A SISO's rows are on edge 0.
// New totals come `LATENCY + 2` clocks after the old, and what was added a clock after that.
module bmst_nodes #(
    parameter int EDGES = 5,
    parameter int LANES = 16,
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int MAX_LOG_OFFSET = 4,
    parameter int SHORT_BOX_PLUS = 1,
    parameter int LATENCY = 14
) (
    input logic clock,
    input logic [2:0] action,
    input logic retires,
    input logic [EDGES-1:0] live,
    // The edges that lead to decided layers.
    input logic [EDGES-1:0] decided,
    input logic [LANES*CHANNEL_BITS-1:0] channel,
    // Each total has a bit on top: the sign that the layer before it in its slot was decided with.
    input logic [EDGES*LANES*(BITS+1)-1:0] totals,
    input logic [EDGES*LANES*MESSAGE_BITS-1:0] added,
    output logic [EDGES*LANES*(BITS+1)-1:0] new_totals,
    output logic [EDGES*LANES*MESSAGE_BITS-1:0] new_added,
    // What the slot of edge 0 is to hold: its new totals, or zeros under their signs once they are decided.
    output logic [LANES*(BITS+1)-1:0] kept
);
  `include "actions.vh"
  localparam int OFFSET = (MAX_LOG_OFFSET * SCALE_QUARTERS + 32) / 64, SISOS = LANES / 8;

  logic [3*EDGES:0] rule;
  bmst_check_rule #(EDGES, SHORT_BOX_PLUS) of_step (
      clock, action, live, rule[4+:EDGES-1], rule[EDGES+3+:EDGES-1], rule[2*EDGES+2+:EDGES-1], rule[0], rule[1], rule[2], rule[3]
  );
  logic [3:0] kinds;
  always_ff @(posedge clock) kinds <= {action == CODE, action != CODE && action < DECIDE, retires, retires || action == CLEAR};

  // By SISO, and then by row.
  logic [LANES*BITS-1:0] siso_inputs, siso_messages;
  for (genvar i = 0; i < SISOS; i++) begin : block
    logic [8*BITS-1:0] inputs;
    bmst_delay #(8 * BITS, LATENCY - 12) pad (clock, siso_inputs[8*i*BITS+:8*BITS], inputs);
    bmst_trellis_siso #(BITS, MESSAGE_BITS, OFFSET) siso (clock, inputs, siso_messages[8*i*BITS+:8*BITS]);
  end

  for (genvar i = 0; i < LANES; i++) begin : lane
    localparam int IN_SISO = (8 * (i % SISOS) + i / SISOS) * BITS;
    logic [EDGES*BITS-1:0] inputs, early_messages, messages;
    logic [EDGES-1:0] past;
    logic [BITS-1:0] own_channel;
    logic [EDGES-1:0] own_live, own_decided;
    logic [EDGES-1:1] chains, swaps, compares;
    logic flip, is_min_sum, is_short, is_pair, is_one_edge, is_code, is_check, decides, wipes;
    bmst_copy #(3 * EDGES + 1) of_rule (clock, rule, {compares, swaps, chains, is_one_edge, is_pair, is_short, is_min_sum});
    bmst_copy #(2 * EDGES + 4) of_edges (clock, {live, decided, kinds}, {own_live, own_decided, is_code, is_check, decides, wipes});
    always_ff @(posedge clock) {own_channel, flip} <= {BITS'($signed(channel[i*CHANNEL_BITS+:CHANNEL_BITS])), ^(past & own_decided)};
    bmst_check #(EDGES, BITS, MESSAGE_BITS, SCALE_QUARTERS, OFFSET) check (
        .live(own_live), .channel(own_channel), .messages(early_messages), .*
    );
    bmst_delay #(EDGES * BITS, LATENCY - 2 * EDGES - 4) pad (clock, early_messages, messages);
    assign siso_inputs[IN_SISO+:BITS] = inputs[BITS-1:0];

    for (genvar e = 0; e < EDGES; e++) begin : over
      localparam int AT = e * LANES + i;
      wire [BITS-1:0] of_check = e == 0 && !is_check ? '0 : messages[e*BITS+:BITS];
      logic [BITS-1:0] new_total;
      logic new_past;
      assign past[e] = totals[AT*(BITS+1)+BITS];
      bmst_port #(BITS, MESSAGE_BITS, LATENCY) port (
          clock, totals[AT*(BITS+1)+:BITS], added[AT*MESSAGE_BITS+:MESSAGE_BITS], inputs[e*BITS+:BITS],
          e == 0 && is_code ? siso_messages[IN_SISO+:BITS] : of_check, of_check[BITS-1],
          new_total, new_added[AT*MESSAGE_BITS+:MESSAGE_BITS]
      );
      bmst_delay #(1, LATENCY + 2) keep_past (clock, past[e], new_past);
      assign new_totals[AT*(BITS+1)+:BITS+1] = {new_past, new_total};
    end
    wire [BITS:0] first = new_totals[i*(BITS+1)+:BITS+1];
    assign kept[i*(BITS+1)+:BITS+1] = wipes ? {decides && first[BITS-1], BITS'(0)} : first;
  end
endmodule
