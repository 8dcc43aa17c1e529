// The window: brings each step its totals and messages, and takes the new ones back.
//
// Layers take the slots in turn, and a check meets each slot once. A slot that holds no live layer of
// the check still has the signs of the decided one, so nothing is spent on cancelling.
// Comments give the clock of a signal, from its count.
module bmst_window #(
    parameter int MEMORY = 4,
    parameter int DEPTH = 4,
    parameter int SLOTS = 5,
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6,
    parameter int TOTAL_BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int CHANNEL_BITS = 8,
    parameter int SCALE_QUARTERS = 16,
    parameter int MAX_LOG_OFFSET = 4,
    parameter int SHORT_BOX_PLUS = 1,
    parameter int LATENCY = 14,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input logic clock,
    input logic [2:0] action,
    input logic [5:0] layer,
    input logic [MEMORY:0] live,
    input logic counting,
    input logic [3+COLUMN_BITS-1:0] count,
    input logic step_ends,
    output logic [3+COLUMN_BITS-1:0] read_count,  // 5
    input logic [LANES*CHANNEL_BITS-1:0] channel,  // 9
    // The four information bits of `LANES/8` blocks, and which blocks those are.
    output logic has_info,
    output logic [3+COLUMN_BITS-1:0] info_address,
    output logic [LANES/2-1:0] info
);
  `include "actions.vh"
  localparam int EDGES = MEMORY + 1, COUNT_BITS = 3 + COLUMN_BITS, PLACE_BITS = COUNT_BITS + $clog2(LANES);
  localparam int TOTALS = LANES * (TOTAL_BITS + 1), ADDED = LANES * MESSAGE_BITS, SISOS = LANES / 8;

  // The step's settings. Those of slots have a bit for each.
  logic [SLOTS-1:0] oldest, next_own, own, written_slots, next_written;
  logic [EDGES*SLOTS-1:0] slot_of_edge, edge_of_slot;
  logic [EDGES-1:0] hears, decided;
  logic by_blocks, is_check, retires, clears;
  always_comb begin
    {next_own, next_written} = '0;
    for (int i = 0; i < SLOTS; i++) if (layer == 6'(i)) next_own = next_own | oldest << i | oldest >> SLOTS - i;
    for (int s = 0; s < SLOTS; s++) next_written[s] = |(edge_of_slot[s*EDGES+:EDGES] & hears);
  end
  always_ff @(posedge clock) begin
    {own, written_slots} <= {next_own, next_written};
    {by_blocks, retires, clears} <= {action == CODE || action == DECIDE, action == DECIDE, action == CLEAR};
    is_check <= action != CODE && action < DECIDE;
    hears <= action == NEWEST ? live & ~(live << 1) : action == OLDEST ? live & ~(live >> 1) : live;
    for (int e = 0; e < EDGES; e++) begin
      decided[e] <= layer < 6'(e + 1) && layer != 6'(e);
      for (int s = 0; s < SLOTS; s++) begin
        slot_of_edge[e*SLOTS+s] <= own[(s+e)%SLOTS];
        edge_of_slot[s*EDGES+e] <= clears ? e == 0 : own[(s+e)%SLOTS];
      end
    end
    if (step_ends && clears) oldest <= SLOTS'(1);
    if (step_ends && retires) oldest <= {oldest[SLOTS-2:0], oldest[SLOTS-1]};
  end

  logic [COUNT_BITS-1:0] back_count, write_count, decided_count;
  logic will_write, writing, is_deciding;
  bmst_delay #(COUNT_BITS, 5) to_read (clock, count, read_count);
  bmst_delay #(COUNT_BITS, LATENCY + 8) to_turn_back (clock, count, back_count);
  bmst_delay #(COUNT_BITS + 1, LATENCY + 11) to_write (clock, {counting, count}, {will_write, write_count});
  always_ff @(posedge clock) writing <= will_write;
  bmst_delay #(COUNT_BITS + 1, 9) to_decide (clock, {counting && retires, count}, {is_deciding, decided_count});

  logic [SLOTS*PLACE_BITS-1:0] read_places, write_places;  // 3, and LATENCY + 11
  logic [SLOTS*TOTALS-1:0] stored, to_store;  // 8, and LATENCY + 12
  logic [EDGES*TOTALS-1:0] totals, new_totals;  // 9, and LATENCY + 11
  logic [EDGES*ADDED-1:0] added, new_added;  // 9, and LATENCY + 12
  bmst_wiring #(MEMORY, SLOTS, LANES, COLUMNS, COLUMN_BITS, SHIFTS_FILE) out (clock, by_blocks, edge_of_slot, count, read_places);
  bmst_wiring #(MEMORY, SLOTS, LANES, COLUMNS, COLUMN_BITS, SHIFTS_FILE) back (clock, by_blocks, edge_of_slot, back_count, write_places);
  for (genvar s = 0; s < SLOTS; s++) begin : slot
    bmst_totals #(TOTAL_BITS + 1, LANES, COLUMNS, COLUMN_BITS) layer_totals (
        clock, by_blocks, read_places[s*PLACE_BITS+:PLACE_BITS], stored[s*TOTALS+:TOTALS],
        writing && written_slots[s], write_places[s*PLACE_BITS+:PLACE_BITS], to_store[s*TOTALS+:TOTALS]
    );
  end
  bmst_wide_crossbar #(TOTALS, SLOTS, EDGES) to_edges (clock, slot_of_edge, stored, totals);
  bmst_nodes #(
      EDGES, LANES, TOTAL_BITS, MESSAGE_BITS, CHANNEL_BITS, SCALE_QUARTERS, MAX_LOG_OFFSET, SHORT_BOX_PLUS, LATENCY
  ) nodes (.*);
  bmst_wide_crossbar #(TOTALS, EDGES, SLOTS) to_slots (clock, edge_of_slot, new_totals, to_store);

  logic [ADDED-1:0] of_code;
  bmst_messages #(ADDED, DEPTH + 1, COUNT_BITS) code_messages (
      clock, layer, action == CODE, action == CODE, step_ends, retires, clears,
      read_count, of_code, will_write, write_count, new_added[ADDED-1:0]
  );
  for (genvar e = 0; e < EDGES; e++) begin : over
    logic [ADDED-1:0] of_check;
    bmst_messages #(ADDED, DEPTH >= e ? DEPTH + 1 - e : 1, COUNT_BITS) check_messages (
        clock, layer - 6'(e), is_check, is_check && hears[e], step_ends, retires, clears,
        read_count, of_check, will_write, write_count, new_added[e*ADDED+:ADDED]
    );
    assign added[e*ADDED+:ADDED] = e == 0 ? of_check | of_code : of_check;
  end

  // The information bits are rows 0, 1, 2 and 4 of the signs' transform.
  always_ff @(posedge clock) begin
    {has_info, info_address} <= {is_deciding, decided_count[COLUMN_BITS-1:0], decided_count[COLUMN_BITS+:3]};
    for (int b = 0; b < SISOS; b++) begin
      info[4*b] <= totals[b*(TOTAL_BITS+1)+TOTAL_BITS-1];
      for (int k = 1; k < 4; k++)
        info[4*b+k] <= totals[b*(TOTAL_BITS+1)+TOTAL_BITS-1] ^ totals[((SISOS<<k-1)+b)*(TOTAL_BITS+1)+TOTAL_BITS-1];
    end
  end
endmodule
