`default_nettype none

// A register that synthesis leaves beside its readers, and does not merge with its twins.
// One net to hundreds of readers would take longer than a clock to cross the chip.
(* keep_hierarchy *)
module bmst_copy #(
    parameter int WIDTH = 1
) (
    input wire clock,
    input wire [WIDTH-1:0] in,
    output logic [WIDTH-1:0] out
);
  always_ff @(posedge clock) out <= in;
endmodule

`default_nettype wire
