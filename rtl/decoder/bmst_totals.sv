`default_nettype none

// One layer's running totals, `LANES` at a time from any block on. A read takes five clocks.
module bmst_totals #(
    parameter int WIDTH = 9,
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input wire clock,
    input wire [3+COLUMN_BITS+$clog2(LANES)-1:0] read_place,
    output logic [LANES*WIDTH-1:0] read_data,
    input wire write,
    // The place comes a clock before the rest.
    input wire [3+COLUMN_BITS+$clog2(LANES)-1:0] write_place,
    input wire [LANES*WIDTH-1:0] write_data
);
  localparam int LANE_BITS = $clog2(LANES), ADDRESS_BITS = 3 + COLUMN_BITS;

  logic [LANE_BITS-1:0] read_bank, write_bank;
  logic [LANES*ADDRESS_BITS-1:0] read_addresses, write_addresses;
  logic [LANES*WIDTH-1:0] stored, fetched, turned;
  logic [ADDRESS_BITS+LANE_BITS-1:0] late_place;
  logic late_write;
  bmst_banks #(.LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS)) of_read (
      .clock, .place(read_place), .addresses(read_addresses)
  );
  bmst_delay #(.WIDTH(LANE_BITS), .CLOCKS(2)) beside_read (.clock, .in(read_place[LANE_BITS-1:0]), .out(read_bank));
  always_ff @(posedge clock) fetched <= stored;
  bmst_rotator #(.WIDTH(WIDTH), .WORDS(LANES)) to_lanes (.clock, .amount(read_bank), .in(fetched), .out(read_data));

  assign write_bank = -write_place[LANE_BITS-1:0];
  bmst_rotator #(.WIDTH(WIDTH), .WORDS(LANES)) to_banks (.clock, .amount(write_bank), .in(write_data), .out(turned));
  bmst_delay #(.WIDTH(ADDRESS_BITS + LANE_BITS), .CLOCKS(2)) place_beside_write (
      .clock, .in(write_place), .out(late_place)
  );
  bmst_delay #(.WIDTH(1), .CLOCKS(2)) beside_write (.clock, .in(write), .out(late_write));
  bmst_banks #(.LANES(LANES), .COLUMNS(COLUMNS), .COLUMN_BITS(COLUMN_BITS)) of_write (
      .clock, .place(late_place), .addresses(write_addresses)
  );

  for (genvar i = 0; i < LANES; i++) begin : bank
    bmst_ram #(.WIDTH(WIDTH), .ADDRESS_BITS(ADDRESS_BITS)) ram (
        .clock, .write(late_write), .write_address(write_addresses[i*ADDRESS_BITS+:ADDRESS_BITS]),
        .write_data(turned[i*WIDTH+:WIDTH]), .read_address(read_addresses[i*ADDRESS_BITS+:ADDRESS_BITS]),
        .read_data(stored[i*WIDTH+:WIDTH])
    );
  end
endmodule

`default_nettype wire
