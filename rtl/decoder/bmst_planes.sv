// RAMs that each hold a word for every code bit. A read takes three clocks, and of no plane gives zeros.
module bmst_planes #(
    parameter int WIDTH = 128,
    parameter int PLANES = 5,
    parameter int ADDRESS_BITS = 9
) (
    input logic clock,
    input logic [PLANES-1:0] read,
    input logic [ADDRESS_BITS-1:0] read_address,
    output logic [WIDTH-1:0] read_data,
    input logic [PLANES-1:0] write,
    input logic [ADDRESS_BITS-1:0] write_address,
    input logic [WIDTH-1:0] write_data
);
  logic [PLANES*WIDTH-1:0] stored, fetched;
  for (genvar i = 0; i < PLANES; i++) begin : plane
    bmst_ram #(WIDTH, ADDRESS_BITS) ram (clock, write[i], write_address, write_data, read_address, stored[i*WIDTH+:WIDTH]);
  end
  always_ff @(posedge clock) fetched <= stored;
  bmst_crossbar #(WIDTH, PLANES, 1) choice (clock, read, fetched, read_data);
endmodule
