// The `qc` interleavers: where each layer is met at one count of a step, three clocks later.
module bmst_wiring #(
    parameter int MEMORY = 4,
    parameter int SLOTS = 5,
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input logic clock,
    input logic by_blocks,
    // For each slot, a bit for the edge that leads to it.
    input logic [SLOTS*(MEMORY+1)-1:0] edges,
    // The row or, by blocks, the part of the column. Then the column.
    input logic [3+COLUMN_BITS-1:0] count,
    output logic [SLOTS*(3+COLUMN_BITS+$clog2(LANES))-1:0] places
);
  localparam int LANE_BITS = $clog2(LANES), PLACE_BITS = 3 + COLUMN_BITS + LANE_BITS;

  // For each edge from 1 and each row: the source row, and in the low 16 bits the shift.
  logic [18:0] shifts[8*MEMORY];
  initial $readmemh(SHIFTS_FILE, shifts);

  logic [2:0] row;
  logic [COLUMN_BITS-1:0] column;
  logic [PLACE_BITS-1:0] own_place;
  logic [(MEMORY+1)*PLACE_BITS-1:0] by_edge;
  always_ff @(posedge clock) begin
    {row, column} <= count;
    own_place <= by_blocks ? {3'd0, column, LANE_BITS'(row) << LANE_BITS - 3} : {row, column, LANE_BITS'(0)};
  end
  assign by_edge[PLACE_BITS-1:0] = own_place;

  for (genvar i = 0; i < MEMORY; i++) begin : far
    logic [2:0] source;
    logic [COLUMN_BITS+LANE_BITS-1:0] shift;
    logic [PLACE_BITS-1:0] place;
    wire [$clog2(8*MEMORY)-1:0] entry = ($clog2(8 * MEMORY))'({8'(i), count[COLUMN_BITS+:3]});
    wire [COLUMN_BITS:0] sum = {1'b0, shift[LANE_BITS+:COLUMN_BITS]} + {1'b0, column};
    wire [COLUMN_BITS:0] past = sum - (COLUMN_BITS + 1)'(COLUMNS);
    always_ff @(posedge clock) begin
      {source, shift} <= {shifts[entry][18:16], shifts[entry][COLUMN_BITS+LANE_BITS-1:0]};
      place <= {source, past[COLUMN_BITS] ? sum[COLUMN_BITS-1:0] : past[COLUMN_BITS-1:0], shift[LANE_BITS-1:0]};
    end
    assign by_edge[(i+1)*PLACE_BITS+:PLACE_BITS] = place;
  end
  bmst_crossbar #(PLACE_BITS, MEMORY + 1, SLOTS) to_slots (clock, edges, by_edge, places);
endmodule
