`default_nettype none

// Delays a word by some clocks, or by none.
module bmst_delay #(
    parameter int WIDTH  = 1,
    parameter int CLOCKS = 1
) (
    // verilator lint_off UNUSEDSIGNAL
    input wire clock,
    // verilator lint_on UNUSEDSIGNAL
    input wire [WIDTH-1:0] in,
    output logic [WIDTH-1:0] out
);
  if (CLOCKS == 0) begin : none
    assign out = in;
  end else begin : some
    logic [CLOCKS*WIDTH-1:0] line;
    always_ff @(posedge clock) line <= (CLOCKS * WIDTH)'({line, in});
    assign out = line[(CLOCKS-1)*WIDTH+:WIDTH];
  end
endmodule

`default_nettype wire
