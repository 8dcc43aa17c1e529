`default_nettype none

// The messages on one edge, as a ring of the places that have it. Unwritten ones read as zeros.
module bmst_messages #(
    parameter int WIDTH = 128,
    parameter int PLACES = 5,
    parameter int ADDRESS_BITS = 9
) (
    input wire clock,
    // These three hold still for a step. Place 0 is the first that has this edge.
    input wire [5:0] place,
    input wire is_read,
    input wire is_written,
    // A step has ended, and it retired a layer or started a frame.
    input wire step_ends,
    input wire retires,
    input wire clears,
    input wire [ADDRESS_BITS-1:0] read_address,
    output logic [WIDTH-1:0] read_data,
    input wire write,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [WIDTH-1:0] write_data
);
  // Each has a bit for each plane.
  logic [PLACES-1:0] oldest, written, own, next_own, to_read, to_write;
  always_comb begin
    next_own = '0;
    for (int i = 0; i < PLACES; i++) if (place == 6'(i)) next_own = next_own | oldest << i | oldest >> PLACES - i;
  end
  always_ff @(posedge clock) begin
    own <= next_own;
    to_read <= is_read ? own & written : '0;
    to_write <= is_written ? own : '0;
    if (step_ends && clears) {oldest, written} <= {PLACES'(1), PLACES'(0)};
    else if (step_ends && retires) {oldest, written} <= {oldest << 1 | oldest >> PLACES - 1, written & ~oldest};
    else if (step_ends) written <= written | to_write;
  end
  bmst_planes #(.WIDTH(WIDTH), .PLANES(PLACES), .ADDRESS_BITS(ADDRESS_BITS)) planes (
      .clock, .read(to_read), .read_address, .read_data, .write, .written(to_write), .write_address, .write_data
  );
endmodule

`default_nettype wire
