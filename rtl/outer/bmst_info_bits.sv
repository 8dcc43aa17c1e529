`default_nettype none

// Turns the signs of a decided layer, a row to a clock, into the information bits of a whole column.
// The information bit of a row is the sum of the signs of all rows whose number it covers.
module bmst_info_bits #(
    parameter int LANES = 16,
    parameter int COLUMN_BITS = 6
) (
    input wire clock,
    input wire has_signs,
    input wire [3+COLUMN_BITS-1:0] count,
    input wire [LANES-1:0] signs,
    // A clock after the last row: information bit `k` of each lane, for `k` from 0 to 6.
    output logic has_column,
    output logic [COLUMN_BITS-1:0] column,
    output logic [7*LANES-1:0] info
);
  // Each stage adds in the row that lacks one bit of this row's number.
  logic [LANES-1:0] first, one_ago, two_ago, four_ago;
  logic [2:0] row;
  logic has_row;
  wire [LANES-1:0] second = first ^ (row[0] ? one_ago : '0);
  wire [LANES-1:0] third = second ^ (row[1] ? two_ago : '0);
  bmst_delay #(.WIDTH(LANES), .CLOCKS(1)) by_one (.clock, .in(first), .out(one_ago));
  bmst_delay #(.WIDTH(LANES), .CLOCKS(2)) by_two (.clock, .in(second), .out(two_ago));
  bmst_delay #(.WIDTH(LANES), .CLOCKS(4)) by_four (.clock, .in(third), .out(four_ago));

  // Rows 0 to 6, of which the code takes row 4 before row 3.
  logic [7*LANES-1:0] rows;
  always_ff @(posedge clock) begin
    {has_row, row, column, first} <= {has_signs, count, signs};
    rows <= {third ^ (row[2] ? four_ago : '0), rows[7*LANES-1:LANES]};
  end
  assign has_column = has_row && row == '1;
  assign info = {rows[5*LANES+:2*LANES], rows[3*LANES+:LANES], rows[4*LANES+:LANES], rows[3*LANES-1:0]};
endmodule

`default_nettype wire
