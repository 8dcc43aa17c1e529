`default_nettype none

// The `qc` interleavers: where each layer is met at one count of a round, three clocks later.
module bmst_wiring #(
    parameter int MEMORY = 4,
    parameter int SLOTS = 5,
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire clock,
    // For each slot, a bit for the edge that leads to it.
    input wire [SLOTS*(MEMORY+1)-1:0] edges,
    // The row and the column: for edge 0, and for the others.
    input wire [3+COLUMN_BITS-1:0] own_count,
    input wire [3+COLUMN_BITS-1:0] count,
    output logic [SLOTS*(3+COLUMN_BITS+$clog2(LANES))-1:0] places
);
  localparam int LANE_BITS = $clog2(LANES), PLACE_BITS = 3 + COLUMN_BITS + LANE_BITS;

  // For each edge from 1 and each row: the source row, and in the low 16 bits the shift.
  logic [18:0] shifts[8*MEMORY];
  initial $readmemh(SHIFTS_FILE, shifts);

  logic [COLUMN_BITS-1:0] column;
  logic [(MEMORY+1)*PLACE_BITS-1:0] by_edge;
  always_ff @(posedge clock) column <= count[COLUMN_BITS-1:0];
  bmst_delay #(.WIDTH(PLACE_BITS), .CLOCKS(2)) unshifted (
      .clock, .in({own_count, LANE_BITS'(0)}), .out(by_edge[PLACE_BITS-1:0])
  );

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
  bmst_crossbar #(.WIDTH(PLACE_BITS), .INPUTS(MEMORY + 1), .OUTPUTS(SLOTS)) to_slots (
      .clock, .chosen(edges), .in(by_edge), .out(places)
  );
endmodule

`default_nettype wire
