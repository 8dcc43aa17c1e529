`default_nettype none

// Where the lanes of one access lie among a layer's RAMs, a clock later.
// Block `b` of row `r` is in RAM `b` modulo `LANES`, at address `{r, b / LANES}`.
module bmst_banks #(
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input wire clock,
    // The first lane's row, and its block as a column and a lane.
    input wire [3+COLUMN_BITS+$clog2(LANES)-1:0] place,
    output logic [LANES*(3+COLUMN_BITS)-1:0] addresses
);
  logic [2:0] row;
  logic [COLUMN_BITS-1:0] column;
  logic [$clog2(LANES)-1:0] lane;
  assign {row, column, lane} = place;
  wire [COLUMN_BITS-1:0] next = column == COLUMN_BITS'(COLUMNS - 1) ? '0 : column + 1'b1;
  // The lanes of a column that lie before the first, and so are taken from the next column.
  wire [LANES-1:0] is_before = ~({LANES{1'b1}} << lane);

  for (genvar i = 0; i < LANES; i++) begin : bank
    logic [2:0] own_row;
    logic [COLUMN_BITS-1:0] own_column;
    always_ff @(posedge clock) {own_row, own_column} <= {row, is_before[i] ? next : column};
    assign addresses[i*(3+COLUMN_BITS)+:3+COLUMN_BITS] = {own_row, own_column};
  end
endmodule

`default_nettype wire
