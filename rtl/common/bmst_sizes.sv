`default_nettype none

// The sizes of a sub-block with the K that is given, a clock later.
module bmst_sizes #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0
) (
    input wire clock,
    input wire [2:0] rate,
    // A bit for each K, of which one is set.
    output logic [7:1] is_k,
    output logic [15:0] data_blocks,
    output logic [4:0] parity,
    output logic [4:0] data_blocks_in_symbol,
    output logic [4:0] parity_blocks_in_symbol,
    // The last block of the last group of symbols, whether or not the sub-block has it.
    output logic [15:0] top_block
);
  `include "rates.vh"

  logic [8*47-1:0] by_rate;
  logic [7:1] chosen;
  assign by_rate[46:0] = '0;
  for (genvar k = 1; k <= 7; k++) begin : each
    localparam int DATA_BLOCKS = data_blocks_of(k), SYMBOLS = parity_of(k), TOP = (places_of(k) - 32) * data_span_of(k) - 1;
    localparam logic [46:0] SIZES = {16'(DATA_BLOCKS), 5'(SYMBOLS), 5'(data_span_of(k)), 5'(parity_span_of(k)), 16'(TOP)};
    assign chosen[k] = is_rate(rate, k);
    assign by_rate[47*k+:47] = chosen[k] ? SIZES : '0;
    if (RATES[k] && DATA_BLOCKS < 1) begin : no_payload
      $error("BLOCKS is too small: the parity leaves no payload at one of RATES");
    end
  end

  logic [46:0] own;
  always_comb begin
    own = '0;
    for (int k = 0; k <= 7; k++) own = own | by_rate[47*k+:47];
  end
  always_ff @(posedge clock) {is_k, data_blocks, parity, data_blocks_in_symbol, parity_blocks_in_symbol, top_block} <= {chosen, own};
endmodule

`default_nettype wire
