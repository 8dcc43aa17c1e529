`default_nettype none

// The window: brings each round its totals and messages, and takes the new ones back.
//
// A *round* is a check step, a code step, or both on one layer. Edge 0 of a check has no interleaver,
// so its new totals go straight on to the code nodes, and are stored 35 clocks after those of the other edges.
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
    parameter int RATES = 254,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire clock,
    input wire [2:0] action,
    input wire has_code,
    input wire [5:0] layer,
    input wire [2:0] rate,
    input wire retires,
    input wire [MEMORY:0] live,
    input wire counting,
    input wire [3+COLUMN_BITS-1:0] count,
    input wire step_ends,
    output logic [3+COLUMN_BITS-1:0] read_count,  // 6
    input wire [LANES*CHANNEL_BITS-1:0] channel,  // 10
    // The signs of the layer that is being decided, and their row and column.
    output logic has_signs,
    output logic [3+COLUMN_BITS-1:0] signs_count,
    output logic [LANES-1:0] signs
);
  `include "actions.vh"
  localparam int EDGES = MEMORY + 1, COUNT_BITS = 3 + COLUMN_BITS, PLACE_BITS = COUNT_BITS + $clog2(LANES);
  localparam int TOTALS = LANES * (TOTAL_BITS + 1), ADDED = LANES * MESSAGE_BITS, SLOT_BITS = $clog2(SLOTS);
  localparam int OFFSET = (MAX_LOG_OFFSET * SCALE_QUARTERS + 32) / 64;
  // When the totals have been through the check, and through the code.
  localparam int CHECKED = 2 * EDGES + 16, CODED = CHECKED + 35;

  // The round's settings. Edge `e` meets slot `own + e`, round the end.
  logic [SLOT_BITS-1:0] oldest, own, own_negated;
  logic [SLOTS-1:0] early_slots, late_slots, next_early, next_late;
  logic [EDGES*SLOTS-1:0] edge_of_slot;
  logic [EDGES-1:0] hears, decided;
  logic has_check, clears;
  wire [SLOT_BITS:0] below = {1'b0, oldest} - {1'b0, layer[SLOT_BITS-1:0]};
  always_comb
    for (int s = 0; s < SLOTS; s++) begin
      next_early[s] = |(edge_of_slot[s*EDGES+1+:MEMORY] & hears[MEMORY:1]);
      next_late[s]  = edge_of_slot[s*EDGES] && hears[0];
    end
  always_ff @(posedge clock) begin
    own <= below[SLOT_BITS-1:0] + (below[SLOT_BITS] ? SLOT_BITS'(SLOTS) : '0);
    {own_negated, early_slots, late_slots} <= {SLOT_BITS'(SLOTS) - own, next_early, next_late};
    {has_check, clears} <= {action != CODE && action < DECIDE, action == CLEAR};
    hears <= action == NEWEST ? live & ~(live << 1) : action == OLDEST ? live & ~(live >> 1) : live;
    for (int e = 0; e < EDGES; e++) begin
      decided[e] <= layer < 6'(e + 1) && layer != 6'(e);
      for (int s = 0; s < SLOTS; s++) edge_of_slot[s*EDGES+e] <= own == SLOT_BITS'((s + SLOTS - e) % SLOTS);
    end
    if (clears) oldest <= '0;
    else if (step_ends && retires) oldest <= oldest == '0 ? SLOT_BITS'(SLOTS - 1) : oldest - 1'b1;
  end

  // The count, and whether it counts, at each later clock.
  logic [(CODED+2)*(COUNT_BITS+1)-1:0] earlier;
  always_ff @(posedge clock) earlier <= {earlier[(CODED+1)*(COUNT_BITS+1)-1:0], counting, count};
  // verilator lint_off UNUSEDSIGNAL
  logic [COUNT_BITS-1:0] count_at[1:CODED+2];
  logic [CODED+2:1] counts_at;
  // verilator lint_on UNUSEDSIGNAL
  for (genvar t = 1; t <= CODED + 2; t++) begin : later
    assign {counts_at[t], count_at[t]} = earlier[(t-1)*(COUNT_BITS+1)+:COUNT_BITS+1];
  end
  assign read_count = count_at[6];

  logic [SLOTS*PLACE_BITS-1:0] read_places, write_places;  // 3, and a clock after CHECKED or CODED
  logic [SLOTS*TOTALS-1:0] stored, to_store;  // 8, and two clocks after CHECKED or CODED
  // A window deeper than the code's memory has slots that no edge meets.
  // verilator lint_off UNUSEDSIGNAL
  logic [SLOTS*TOTALS-1:0] totals;  // 10
  // verilator lint_on UNUSEDSIGNAL
  logic [EDGES*TOTALS-1:0] new_totals;  // CHECKED
  logic [TOTALS-1:0] kept;  // CODED
  logic [EDGES*ADDED-1:0] added, new_added;  // 10, and CHECKED + 1
  bmst_wiring #(
      .MEMORY(MEMORY), .SLOTS(SLOTS), .LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS),
      .SHIFTS_FILE(SHIFTS_FILE)
  ) out (.clock, .edges(edge_of_slot), .own_count(count), .count, .places(read_places));
  bmst_wiring #(
      .MEMORY(MEMORY), .SLOTS(SLOTS), .LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS),
      .SHIFTS_FILE(SHIFTS_FILE)
  ) back (
      .clock, .edges(edge_of_slot), .own_count(count_at[CODED-2]), .count(count_at[CHECKED-2]), .places(write_places)
  );
  for (genvar s = 0; s < SLOTS; s++) begin : slot
    wire stores = counts_at[CHECKED+2] && early_slots[s] || counts_at[CODED+2] && late_slots[s];
    bmst_totals #(.WIDTH(TOTAL_BITS + 1), .LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS)) layer_totals (
        .clock, .read_place(read_places[s*PLACE_BITS+:PLACE_BITS]), .read_data(stored[s*TOTALS+:TOTALS]),
        .write(stores), .write_place(write_places[s*PLACE_BITS+:PLACE_BITS]), .write_data(to_store[s*TOTALS+:TOTALS])
    );
  end
  bmst_rotator #(.WIDTH(TOTALS), .WORDS(SLOTS), .SHARING(TOTAL_BITS + 1)) to_edges (
      .clock, .amount(own), .in(stored), .out(totals)
  );
  bmst_rotator #(.WIDTH(TOTALS), .WORDS(SLOTS), .SHARING(TOTAL_BITS + 1)) to_slots (
      .clock, .amount(own_negated), .in((SLOTS * TOTALS)'({new_totals[EDGES*TOTALS-1:TOTALS], kept})), .out(to_store)
  );

  bmst_check_nodes #(
      .EDGES(EDGES), .LANES(LANES), .BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS), .CHANNEL_BITS(CHANNEL_BITS),
      .SCALE_QUARTERS(SCALE_QUARTERS), .OFFSET(OFFSET), .SHORT_BOX_PLUS(SHORT_BOX_PLUS)
  ) checks (
      .clock, .action, .has_check, .live, .decided, .channel, .totals(totals[EDGES*TOTALS-1:0]), .added, .new_totals,
      .new_added
  );
  for (genvar e = 0; e < EDGES; e++) begin : over
    bmst_messages #(.WIDTH(ADDED), .PLACES(DEPTH >= e ? DEPTH + 1 - e : 1), .ADDRESS_BITS(COUNT_BITS)) check_messages (
        .clock, .place(layer - 6'(e)), .is_read(has_check), .is_written(has_check && hears[e]), .step_ends, .retires,
        .clears, .read_address(read_count), .read_data(added[e*ADDED+:ADDED]), .write(counts_at[CHECKED]),
        .write_address(count_at[CHECKED]), .write_data(new_added[e*ADDED+:ADDED])
    );
  end

  logic [LANES*TOTAL_BITS-1:0] checked, coded;
  logic [ADDED-1:0] code_added, new_code_added;
  bmst_code_nodes #(
      .LANES(LANES), .RATES(RATES), .BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS), .OFFSET(OFFSET)
  ) codes (
      .clock, .has_code, .rate, .row(count_at[CHECKED-1][COLUMN_BITS+:3]), .totals(checked), .added(code_added),
      .new_added(new_code_added), .new_totals(coded)
  );
  bmst_messages #(.WIDTH(ADDED), .PLACES(DEPTH + 1), .ADDRESS_BITS(COUNT_BITS)) code_messages (
      .clock, .place(layer), .is_read(has_code), .is_written(has_code), .step_ends, .retires, .clears,
      .read_address(count_at[CHECKED+5]), .read_data(code_added), .write(counts_at[CHECKED+26]),
      .write_address(count_at[CHECKED+26]), .write_data(new_code_added)
  );

  // Once a layer is decided, its slot holds zeros under its signs.
  for (genvar i = 0; i < LANES; i++) begin : lane
    wire [TOTAL_BITS-1:0] total = coded[i*TOTAL_BITS+:TOTAL_BITS];
    logic past, decides, wipes;
    assign checked[i*TOTAL_BITS+:TOTAL_BITS] = new_totals[i*(TOTAL_BITS+1)+:TOTAL_BITS];
    bmst_delay #(.WIDTH(1), .CLOCKS(CODED - CHECKED)) keep_past (
        .clock, .in(new_totals[i*(TOTAL_BITS+1)+TOTAL_BITS]), .out(past)
    );
    bmst_copy #(.WIDTH(2)) of_round (.clock, .in({retires, retires || clears}), .out({decides, wipes}));
    assign kept[i*(TOTAL_BITS+1)+:TOTAL_BITS+1] = wipes ? {decides && total[TOTAL_BITS-1], TOTAL_BITS'(0)} : {past, total};
    assign signs[i] = total[TOTAL_BITS-1];
  end
  assign {has_signs, signs_count} = {counts_at[CODED] && retires, count_at[CODED]};
endmodule

`default_nettype wire
