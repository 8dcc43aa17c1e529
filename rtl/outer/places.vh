// The places of an outer word, as 16 lanes of steps. Include it where BLOCKS and PARITY are known.
localparam int DATA_BLOCKS = BLOCKS - 4 * PARITY, WORD_STEPS = 2 + 4 * ((BLOCKS + 255) / 256);

// Whether a place has this quarter of its symbol, and then the block that holds it.
function automatic logic [16:0] block_of(input logic [13:0] place, input logic [1:0] quarter);
  logic [13:0] symbol_number;
  logic [15:0] holder;
  symbol_number  = {place[13:5] - 9'd1, place[4:0]};
  holder = {symbol_number[13:6], quarter, symbol_number[5:0]};
  if (place[13:5] == '0) block_of = {place[4:0] < 5'(PARITY), 16'(DATA_BLOCKS) + 16'({place[4:0], quarter})};
  else block_of = {holder < 16'(DATA_BLOCKS), holder};
endfunction
