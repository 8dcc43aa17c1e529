`default_nettype none

// A RAM with a port for each way. A read takes one clock. No user reads a word as it is written.
module bmst_ram #(
    parameter int WIDTH = 8,
    parameter int ADDRESS_BITS = 9
) (
    input wire clock,
    input wire write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [WIDTH-1:0] write_data,
    input wire [ADDRESS_BITS-1:0] read_address,
    output logic [WIDTH-1:0] read_data
);
  (* no_rw_check *) logic [WIDTH-1:0] words[1<<ADDRESS_BITS];
  always_ff @(posedge clock) begin
    if (write) words[write_address] <= write_data;
    read_data <= words[read_address];
  end
endmodule

`default_nettype wire
