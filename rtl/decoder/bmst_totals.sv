// One layer's running totals, `LANES` at a time from any block on. A read takes five clocks.
module bmst_totals #(
    parameter int WIDTH = 9,
    parameter int LANES = 16,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input logic clock,
    input logic by_blocks,
    input logic [3+COLUMN_BITS+$clog2(LANES)-1:0] read_place,
    output logic [LANES*WIDTH-1:0] read_data,
    input logic write,
    // The place comes a clock before the rest.
    input logic [3+COLUMN_BITS+$clog2(LANES)-1:0] write_place,
    input logic [LANES*WIDTH-1:0] write_data
);
  localparam int LANE_BITS = $clog2(LANES), ADDRESS_BITS = 3 + COLUMN_BITS;

  logic [LANE_BITS-1:0] read_bank, late_read_bank, write_bank;
  logic [LANES*ADDRESS_BITS-1:0] read_addresses, write_addresses;
  logic [LANES*WIDTH-1:0] stored, fetched, turned;
  logic [ADDRESS_BITS+LANE_BITS-1:0] late_place;
  logic late_write, own_by_blocks;
  bmst_copy copy (clock, by_blocks, own_by_blocks);
  bmst_banks #(LANES, COLUMNS, COLUMN_BITS) of_read (clock, own_by_blocks, read_place, read_bank, read_addresses);
  bmst_delay #(LANE_BITS, 1) beside_read (clock, read_bank, late_read_bank);
  always_ff @(posedge clock) fetched <= stored;
  bmst_rotator #(WIDTH, LANES) to_lanes (clock, late_read_bank, fetched, read_data);

  wire [LANE_BITS-1:0] skew = LANE_BITS'(write_place[ADDRESS_BITS+LANE_BITS-1-:3]) << LANE_BITS - 3;
  assign write_bank = -(write_place[LANE_BITS-1:0] + skew);
  bmst_rotator #(WIDTH, LANES) to_banks (clock, write_bank, write_data, turned);
  bmst_delay #(ADDRESS_BITS + LANE_BITS, 2) place_beside_write (clock, write_place, late_place);
  bmst_delay #(1, 2) beside_write (clock, write, late_write);
  // verilator lint_off PINCONNECTEMPTY
  bmst_banks #(LANES, COLUMNS, COLUMN_BITS) of_write (
      .clock, .by_blocks(own_by_blocks), .place(late_place), .first_bank(), .addresses(write_addresses)
  );
  // verilator lint_on PINCONNECTEMPTY

  for (genvar i = 0; i < LANES; i++) begin : bank
    bmst_ram #(WIDTH, ADDRESS_BITS) ram (
        clock, late_write, write_addresses[i*ADDRESS_BITS+:ADDRESS_BITS], turned[i*WIDTH+:WIDTH],
        read_addresses[i*ADDRESS_BITS+:ADDRESS_BITS], stored[i*WIDTH+:WIDTH]
    );
  end
endmodule
