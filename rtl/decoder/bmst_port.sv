`default_nettype none

// How a node reads and updates one running total. The node's message comes `LATENCY` clocks after
// its input, the new total a clock after that, and what was really added a clock after that.
module bmst_port #(
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int LATENCY = 14
) (
    input wire clock,
    input wire [BITS-1:0] total,
    input wire [MESSAGE_BITS-1:0] added,
    output logic [BITS-1:0] node_input,
    // The message is the sum of these two.
    input wire [BITS-1:0] message,
    input wire carry,
    output logic [BITS-1:0] new_total,
    output logic [MESSAGE_BITS-1:0] new_added
);
  logic [BITS-1:0] next_input, late_input, next_total;
  logic [MESSAGE_BITS-1:0] later_input;
  bmst_saturate #(.FROM(BITS + 1), .TO(BITS)) of_input (
      .in({total[BITS-1], total} - (BITS + 1)'($signed(added))), .out(next_input)
  );
  bmst_delay #(.WIDTH(BITS), .CLOCKS(LATENCY)) keep (.clock, .in(node_input), .out(late_input));
  // As a low bit of both, the carry needs no second adder.
  bmst_saturate #(.FROM(BITS + 1), .TO(BITS)) of_total (
      .in((BITS + 1)'({late_input[BITS-1], late_input, carry} + {message[BITS-1], message, carry} >> 1)),
      .out(next_total)
  );
  always_ff @(posedge clock) begin
    {node_input, new_total, later_input} <= {next_input, next_total, late_input[MESSAGE_BITS-1:0]};
    new_added <= new_total[MESSAGE_BITS-1:0] - later_input;
  end
endmodule

`default_nettype wire
