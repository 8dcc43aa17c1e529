`default_nettype none

// RAMs that each hold a word for every code bit. A read takes four clocks, and of no plane gives zeros.
//
// Up to four planes share a RAM. Block RAMs are then deep and narrow, and each serves few lanes.
module bmst_planes #(
    parameter int WIDTH = 128,
    parameter int PLANES = 5,
    parameter int ADDRESS_BITS = 9
) (
    input wire clock,
    // Each choice has a bit for each plane. That of a read holds still, and a write's data comes a clock after the rest.
    input wire [PLANES-1:0] read,
    input wire [ADDRESS_BITS-1:0] read_address,
    output logic [WIDTH-1:0] read_data,
    input wire write,
    input wire [PLANES-1:0] written,
    input wire [ADDRESS_BITS-1:0] write_address,
    input wire [WIDTH-1:0] write_data
);
  localparam int RAMS = (PLANES + 3) / 4, PARTS = 8, PART = WIDTH / PARTS;

  logic [RAMS*WIDTH-1:0] stored, fetched;
  logic [RAMS-1:0] is_read;
  for (genvar i = 0; i < RAMS; i++) begin : four
    localparam int BITS = ADDRESS_BITS + (PLANES - 4 * i > 2 ? 2 : PLANES - 4 * i - 1);
    wire [3:0] from = 4'({4'b0, read} >> 4 * i), to = 4'({4'b0, written} >> 4 * i);
    logic writes;
    logic [BITS-1:0] read_place, write_place;
    always_ff @(posedge clock) {is_read[i], writes} <= {|from, write && |to};
    bmst_copy #(.WIDTH(BITS)) of_read (
        .clock, .in(BITS'({from[3] | from[2], from[3] | from[1], read_address})), .out(read_place)
    );
    bmst_copy #(.WIDTH(BITS)) of_write (
        .clock, .in(BITS'({to[3] | to[2], to[3] | to[1], write_address})), .out(write_place)
    );
    bmst_ram #(.WIDTH(WIDTH), .ADDRESS_BITS(BITS)) ram (
        .clock, .write(writes), .write_address(write_place), .write_data, .read_address(read_place),
        .read_data(stored[i*WIDTH+:WIDTH])
    );
  end
  always_ff @(posedge clock) fetched <= stored;

  for (genvar p = 0; p < PARTS; p++) begin : part
    logic [RAMS-1:0] chosen;
    logic [RAMS*PART-1:0] words;
    for (genvar i = 0; i < RAMS; i++) begin : take
      assign words[i*PART+:PART] = fetched[i*WIDTH+p*PART+:PART];
    end
    bmst_copy #(.WIDTH(RAMS)) copy (.clock, .in(is_read), .out(chosen));
    bmst_crossbar #(.WIDTH(PART), .INPUTS(RAMS), .OUTPUTS(1)) choice (
        .clock, .chosen, .in(words), .out(read_data[p*PART+:PART])
    );
  end
endmodule

`default_nettype wire
