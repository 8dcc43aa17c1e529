// The channel LLRs of the layers that are held, and of one more sub-block as it arrives.
module bmst_channel #(
    parameter int BITS = 8,
    parameter int LANES = 16,
    parameter int SLOTS = 5,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6
) (
    input logic clock,
    input logic reset,
    input logic valid,
    output logic ready,
    input logic [8*LANES-1:0] llrs,
    input logic last,
    output logic arrived,
    output logic is_last,
    input logic admit,
    input logic drop,
    input logic [5:0] layer,
    input logic [3+COLUMN_BITS-1:0] read_address,
    output logic [LANES*BITS-1:0] read_data
);
  localparam int PLANES = SLOTS + 1;
  localparam logic signed [7:0] LIMIT = 8'((1 << BITS - 1) - 1);

  // Each has a bit for each plane.
  logic [PLANES-1:0] oldest, newest, next_read, read, written;
  logic write;
  logic [2:0] row;
  logic [COLUMN_BITS-1:0] column;
  logic [3+COLUMN_BITS-1:0] write_address;
  logic [LANES*BITS-1:0] clamped;
  wire takes = valid && ready, ends_row = column == COLUMN_BITS'(COLUMNS - 1);
  assign ready = !arrived;

  for (genvar i = 0; i < LANES; i++) begin : lane
    logic signed [7:0] llr;
    always_ff @(posedge clock) llr <= llrs[8*i+:8];
    logic [BITS-1:0] own;
    always_ff @(posedge clock) own <= BITS'(llr < -LIMIT ? -LIMIT : llr >= LIMIT ? LIMIT : llr);
    assign clamped[i*BITS+:BITS] = own;
  end

  always_comb begin
    next_read = '0;
    for (int i = 0; i < SLOTS; i++) if (layer == 6'(i)) next_read = next_read | oldest << i | oldest >> PLANES - i;
  end

  always_ff @(posedge clock) begin
    {read, write, written, write_address} <= {next_read, takes, newest, row, column};
    if (takes) {row, column} <= ends_row ? {row + 1'b1, COLUMN_BITS'(0)} : {row, column + 1'b1};
    if (takes && ends_row && row == '1) {arrived, is_last} <= {1'b1, last};
    if (admit) {arrived, newest} <= {1'b0, newest[PLANES-2:0], newest[PLANES-1]};
    if (drop) oldest <= {oldest[PLANES-2:0], oldest[PLANES-1]};
    if (reset) begin
      {oldest, newest} <= {2{PLANES'(1)}};
      {arrived, row, column} <= '0;
    end
  end
  bmst_planes #(LANES * BITS, PLANES, 3 + COLUMN_BITS) planes (clock, read, read_address, read_data, write, written, write_address, clamped);
endmodule
