// Where the lanes of one access lie among a layer's RAMs, a clock later.
//
// Block `b` of row `r` is in RAM `b + r·LANES/8` modulo `LANES`, at address `{r, b / LANES}`. So
// neither a run of one row nor all rows of `LANES/8` blocks needs any RAM twice.
module bmst_banks #(
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input logic clock,
    input logic by_blocks,
    // The first lane's row, and its block as a column and a lane.
    input logic [3+COLUMN_BITS+$clog2(LANES)-1:0] place,
    output logic [$clog2(LANES)-1:0] first_bank,
    output logic [LANES*(3+COLUMN_BITS)-1:0] addresses
);
  localparam int LANE_BITS = $clog2(LANES);

  logic [2:0] row;
  logic [COLUMN_BITS-1:0] column;
  logic [LANE_BITS-1:0] lane;
  assign {row, column, lane} = place;
  wire [LANE_BITS-1:0] skew = LANE_BITS'(row) << LANE_BITS - 3;
  wire [COLUMN_BITS-1:0] next = column == COLUMN_BITS'(COLUMNS - 1) ? '0 : column + 1'b1;
  // The lanes of a column that lie before the first, and so are taken from the next column.
  wire [LANES-1:0] is_before = by_blocks ? '0 : ~({LANES{1'b1}} << lane);
  always_ff @(posedge clock) first_bank <= lane + skew;

  for (genvar i = 0; i < LANES; i++) begin : bank
    wire [2:0] own_row = 3'(i >> LANE_BITS - 3) - lane[LANE_BITS-1-:3];
    wire [LANE_BITS-1:0] own_lane = LANE_BITS'(i) - skew;
    logic [3+COLUMN_BITS-1:0] address;
    always_ff @(posedge clock) address <= {by_blocks ? own_row : row, is_before[own_lane] ? next : column};
    assign addresses[i*(3+COLUMN_BITS)+:3+COLUMN_BITS] = address;
  end
endmodule
