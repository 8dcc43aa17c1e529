`default_nettype none

// The channel LLRs of the layers that are held, and of one more sub-block as it arrives.
// A frame that ends inside a sub-block is filled up with zeros, so that the next one starts in step.
module bmst_channel #(
    parameter int BITS = 8,
    parameter int LANES = 16,
    parameter int RATES = 254,
    parameter int SLOTS = 5,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input wire clock,
    input wire reset,
    input wire valid,
    output logic ready,
    input wire [8*LANES-1:0] llrs,
    input wire last,
    input wire [2:0] asked_rate,
    // The beat ends its frame inside a sub-block, or asks for a K that is not built.
    output logic is_misframed,
    output logic [2:0] arrived_rate,
    output logic arrived,
    output logic is_last,
    input wire admit,
    input wire drop,
    input wire [5:0] layer,
    input wire [3+COLUMN_BITS-1:0] read_address,
    output logic [LANES*BITS-1:0] read_data
);
  localparam int PLANES = SLOTS + 1;
  localparam logic signed [7:0] LIMIT = 8'((1 << BITS - 1) - 1);

  // Each has a bit for each plane.
  logic [PLANES-1:0] oldest, newest, next_read, read, written;
  logic write, is_filling, was_filling;
  logic [2:0] row;
  logic [COLUMN_BITS-1:0] column;
  logic [3+COLUMN_BITS-1:0] write_address;
  logic [LANES*BITS-1:0] clamped;
  logic [2:0] built_rate;
  logic is_known;
  wire takes = valid && ready, goes = takes || is_filling, ends_row = column == COLUMN_BITS'(COLUMNS - 1);
  wire is_first = row == '0 && column == '0, ends = ends_row && row == '1;
  assign ready = !arrived && !is_filling && !reset;
  assign is_misframed = takes && (last && !ends || is_first && !is_known);
  bmst_built_rate #(.RATES(RATES)) choice (.asked(asked_rate), .rate(built_rate), .is_known);

  for (genvar i = 0; i < LANES; i++) begin : lane
    logic signed [7:0] llr;
    always_ff @(posedge clock) llr <= llrs[8*i+:8];
    logic [BITS-1:0] own;
    always_ff @(posedge clock) own <= was_filling ? '0 : BITS'(llr < -LIMIT ? -LIMIT : llr >= LIMIT ? LIMIT : llr);
    assign clamped[i*BITS+:BITS] = own;
  end

  always_comb begin
    next_read = '0;
    for (int i = 0; i < SLOTS; i++) if (layer == 6'(i)) next_read = next_read | oldest << i | oldest >> PLANES - i;
  end

  always_ff @(posedge clock) begin
    {read, write, written, write_address} <= {next_read, goes, newest, row, column};
    was_filling <= is_filling;
    if (takes && is_first) arrived_rate <= built_rate;
    if (takes) {is_last, is_filling} <= {last, last};
    if (goes) {row, column} <= ends_row ? {row + 1'b1, COLUMN_BITS'(0)} : {row, column + 1'b1};
    if (goes && ends) {arrived, is_filling} <= 2'b10;
    if (admit) {arrived, newest} <= {1'b0, newest[PLANES-2:0], newest[PLANES-1]};
    if (drop) oldest <= {oldest[PLANES-2:0], oldest[PLANES-1]};
    if (reset) begin
      {oldest, newest} <= {2{PLANES'(1)}};
      {arrived, is_filling, row, column} <= '0;
    end
  end
  bmst_planes #(.WIDTH(LANES * BITS), .PLANES(PLANES), .ADDRESS_BITS(3 + COLUMN_BITS)) planes (
      .clock, .read, .read_address, .read_data, .write, .written, .write_address, .write_data(clamped)
  );
endmodule

`default_nettype wire
