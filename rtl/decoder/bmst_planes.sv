// RAMs that each hold a word for every code bit. A read takes four clocks, and of no plane gives zeros.
//
// Up to four planes share a RAM. Block RAMs are then deep and narrow, and each serves few lanes.
module bmst_planes #(
    parameter int WIDTH = 128,
    parameter int PLANES = 5,
    parameter int ADDRESS_BITS = 9
) (
    input logic clock,
    // Each choice has a bit for each plane. That of a read holds still, and a write's data comes a clock after the rest.
    input logic [PLANES-1:0] read,
    input logic [ADDRESS_BITS-1:0] read_address,
    output logic [WIDTH-1:0] read_data,
    input logic write,
    input logic [PLANES-1:0] written,
    input logic [ADDRESS_BITS-1:0] write_address,
    input logic [WIDTH-1:0] write_data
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
    bmst_copy #(BITS) of_read (clock, BITS'({from[3] | from[2], from[3] | from[1], read_address}), read_place);
    bmst_copy #(BITS) of_write (clock, BITS'({to[3] | to[2], to[3] | to[1], write_address}), write_place);
    bmst_ram #(WIDTH, BITS) ram (clock, writes, write_place, write_data, read_place, stored[i*WIDTH+:WIDTH]);
  end
  always_ff @(posedge clock) fetched <= stored;

  for (genvar p = 0; p < PARTS; p++) begin : part
    logic [RAMS-1:0] chosen;
    logic [RAMS*PART-1:0] words;
    for (genvar i = 0; i < RAMS; i++) begin : take
      assign words[i*PART+:PART] = fetched[i*WIDTH+p*PART+:PART];
    end
    bmst_copy #(RAMS) copy (clock, is_read, chosen);
    bmst_crossbar #(PART, RAMS, 1) choice (clock, chosen, words, read_data[p*PART+:PART]);
  end
endmodule
