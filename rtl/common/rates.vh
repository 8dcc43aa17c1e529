// The sizes of a sub-block at each K. Include it where BLOCKS, RATES, STRENGTH and PARITY are known.
// All of it is worked out at elaboration. docs/formats.md defines the outer code.

// Whether `rate` is `k`. It is a constant unless several K are built, so the others' logic falls away.
function automatic logic is_rate(input logic [2:0] asked_k, input int k);
  is_rate = RATES[k] && (RATES == 1 << k || asked_k == 3'(k));
endfunction

// The blocks in a symbol of data, and in a symbol of parity.
function automatic int data_span_of(input int k);
  data_span_of = 16 / k;
endfunction

function automatic int parity_span_of(input int k);
  parity_span_of = (15 + k) / k;
endfunction

// The places of the outer word: 32 for parity, and groups of 64 symbols of data.
function automatic int places_of(input int k);
  places_of = 32 + 64 * ((BLOCKS + 64 * data_span_of(k) - 1) / (64 * data_span_of(k)));
endfunction

// The parity symbols: enough to correct STRENGTH symbols, and to leave 47 bits for detection.
function automatic int parity_of(input int k);
  logic [127:0] choices;
  int bits, left;
  choices = 128'd1;
  for (int i = 1; i <= STRENGTH; i++) begin
    left = places_of(k) + 1 - i;
    choices = choices * 128'(left) / 128'(i);
  end
  bits = 0;
  for (int i = 0; i < 127; i++) if (128'd1 << i < choices) bits = i + 1;
  parity_of = STRENGTH + (bits + 47 + 15) / 16;
  if (parity_of <= 2 * STRENGTH) parity_of = 2 * STRENGTH + 1;
  if (STRENGTH == 0) parity_of = 0;
  if (PARITY > 0) parity_of = PARITY;
endfunction

function automatic int most_parity();
  most_parity = 0;
  for (int k = 1; k <= 7; k++) if (RATES[k] && parity_of(k) > most_parity) most_parity = parity_of(k);
endfunction

// The first blocks, which hold the payload.
function automatic int data_blocks_of(input int k);
  data_blocks_of = BLOCKS - parity_of(k) * parity_span_of(k);
endfunction
