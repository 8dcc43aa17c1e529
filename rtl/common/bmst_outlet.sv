`default_nettype none

// A queue in front of an AXI-Stream output, so that a pipeline that feeds it never has to stop.
// The pipeline starts no new word unless `has_room` is high, and may then have up to 12 on their way.
module bmst_outlet #(
    parameter int WIDTH = 9
) (
    input wire clock,
    input wire reset,
    output logic has_room,
    input wire put,
    input wire [WIDTH-1:0] word,
    output logic valid,
    input wire ready,
    output logic [WIDTH-1:0] data
);
  logic [WIDTH-1:0] words[32];
  logic [4:0] head, tail;
  logic is_offered;
  wire [4:0] held = head - tail;
  wire moves = head != tail && (!is_offered || ready);
  assign valid = is_offered && !reset;

  always_ff @(posedge clock) begin
    if (put) words[head] <= word;
    if (moves) data <= words[tail];
    {head, tail} <= {head + 5'(put), tail + 5'(moves)};
    {is_offered, has_room} <= {moves || is_offered && !ready, held < 5'd16};
    if (reset) {head, tail, is_offered} <= '0;
  end
endmodule

`default_nettype wire
