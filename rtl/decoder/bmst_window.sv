// The window: brings each step its totals and messages, and takes the new ones back.
//
// Layers take the slots in falling order, and a check meets each slot once. A slot that holds no live layer of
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
    input logic retires,
    input logic [MEMORY:0] live,
    input logic counting,
    input logic [3+COLUMN_BITS-1:0] count,
    input logic step_ends,
    output logic [3+COLUMN_BITS-1:0] read_count,  // 6
    input logic [LANES*CHANNEL_BITS-1:0] channel,  // 10
    // The four information bits of `LANES/8` blocks, and which blocks those are.
    output logic has_info,
    output logic [3+COLUMN_BITS-1:0] info_address,
    output logic [LANES/2-1:0] info
);
  `include "actions.vh"
  localparam int EDGES = MEMORY + 1, COUNT_BITS = 3 + COLUMN_BITS, PLACE_BITS = COUNT_BITS + $clog2(LANES);
  localparam int TOTALS = LANES * (TOTAL_BITS + 1), ADDED = LANES * MESSAGE_BITS, SISOS = LANES / 8, SLOT_BITS = $clog2(SLOTS);

  // The step's settings. Edge `e` meets slot `own + e`, round the end.
  logic [SLOT_BITS-1:0] oldest, own, own_negated;
  logic [SLOTS-1:0] written_slots, next_written;
  logic [EDGES*SLOTS-1:0] edge_of_slot;
  logic [EDGES-1:0] hears, decided;
  logic by_blocks, is_check, clears;
  wire [SLOT_BITS:0] below = {1'b0, oldest} - {1'b0, layer[SLOT_BITS-1:0]};
  always_comb for (int s = 0; s < SLOTS; s++) next_written[s] = |(edge_of_slot[s*EDGES+:EDGES] & hears);
  always_ff @(posedge clock) begin
    own <= below[SLOT_BITS-1:0] + (below[SLOT_BITS] ? SLOT_BITS'(SLOTS) : '0);
    {own_negated, written_slots} <= {SLOT_BITS'(SLOTS) - own, next_written};
    {by_blocks, clears} <= {action == CODE || action == DECIDE, action == CLEAR};
    is_check <= action != CODE && action < DECIDE;
    hears <= action == NEWEST ? live & ~(live << 1) : action == OLDEST ? live & ~(live >> 1) : live;
    for (int e = 0; e < EDGES; e++) begin
      decided[e] <= layer < 6'(e + 1) && layer != 6'(e);
      for (int s = 0; s < SLOTS; s++) edge_of_slot[s*EDGES+e] <= own == SLOT_BITS'((s + SLOTS - e) % SLOTS);
    end
    if (clears) oldest <= '0;
    else if (step_ends && retires) oldest <= oldest == '0 ? SLOT_BITS'(SLOTS - 1) : oldest - 1'b1;
  end

  logic [COUNT_BITS-1:0] back_count, write_count;
  logic will_write, writing, storing;
  bmst_delay #(COUNT_BITS, 6) to_read (clock, count, read_count);
  bmst_delay #(COUNT_BITS, LATENCY + 10) to_turn_back (clock, count, back_count);
  bmst_delay #(COUNT_BITS + 1, LATENCY + 12) to_write (clock, {counting, count}, {will_write, write_count});
  always_ff @(posedge clock) {writing, storing} <= {will_write, writing};

  logic [SLOTS*PLACE_BITS-1:0] read_places, write_places;  // 3, and LATENCY + 13
  logic [SLOTS*TOTALS-1:0] stored, to_store;  // 8, and LATENCY + 14
  // A window deeper than the code's memory has slots that no edge meets, and only the bench sees edge 0 before it is kept.
  // verilator lint_off UNUSEDSIGNAL
  logic [SLOTS*TOTALS-1:0] totals;  // 10
  logic [EDGES*TOTALS-1:0] new_totals;  // LATENCY + 12
  // verilator lint_on UNUSEDSIGNAL
  logic [TOTALS-1:0] kept;  // LATENCY + 12
  logic [EDGES*ADDED-1:0] added, new_added;  // 10, and LATENCY + 13
  bmst_wiring #(MEMORY, SLOTS, LANES, COLUMNS, COLUMN_BITS, SHIFTS_FILE) out (clock, by_blocks, edge_of_slot, count, read_places);
  bmst_wiring #(MEMORY, SLOTS, LANES, COLUMNS, COLUMN_BITS, SHIFTS_FILE) back (clock, by_blocks, edge_of_slot, back_count, write_places);
  for (genvar s = 0; s < SLOTS; s++) begin : slot
    bmst_totals #(TOTAL_BITS + 1, LANES, COLUMNS, COLUMN_BITS) layer_totals (
        clock, by_blocks, read_places[s*PLACE_BITS+:PLACE_BITS], stored[s*TOTALS+:TOTALS],
        storing && written_slots[s], write_places[s*PLACE_BITS+:PLACE_BITS], to_store[s*TOTALS+:TOTALS]
    );
  end
  bmst_rotator #(TOTALS, SLOTS, TOTAL_BITS + 1) to_edges (clock, own, stored, totals);
  bmst_nodes #(
      EDGES, LANES, TOTAL_BITS, MESSAGE_BITS, CHANNEL_BITS, SCALE_QUARTERS, MAX_LOG_OFFSET, SHORT_BOX_PLUS, LATENCY
  ) nodes (.totals(totals[EDGES*TOTALS-1:0]), .*);
  bmst_rotator #(TOTALS, SLOTS, TOTAL_BITS + 1) to_slots (
      clock, own_negated, (SLOTS * TOTALS)'({new_totals[EDGES*TOTALS-1:TOTALS], kept}), to_store
  );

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
    {has_info, info_address} <= {will_write && retires, write_count[COLUMN_BITS-1:0], write_count[COLUMN_BITS+:3]};
    for (int b = 0; b < SISOS; b++) begin
      info[4*b] <= new_totals[b*(TOTAL_BITS+1)+TOTAL_BITS-1];
      for (int k = 1; k < 4; k++)
        info[4*b+k] <= new_totals[b*(TOTAL_BITS+1)+TOTAL_BITS-1] ^ new_totals[((SISOS<<k-1)+b)*(TOTAL_BITS+1)+TOTAL_BITS-1];
    end
  end
endmodule
