// Stops elaboration at a code that neither end can be built for.
if (BLOCKS < 8 || BLOCKS > 32768 || BLOCKS % 8 != 0) begin : bad_blocks
  $error("BLOCKS must be a multiple of 8, up to 32768");
end
if (MEMORY < 1 || MEMORY > 16) begin : bad_memory
  $error("MEMORY must be from 1 to 16");
end
if (RATES < 2 || RATES > 254 || RATES % 2 != 0) begin : bad_rates
  $error("RATES must have a bit for each K that is built, from bit 1 to bit 7");
end
if (STRENGTH < 0 || STRENGTH > 8) begin : bad_strength
  $error("STRENGTH must be from 0 to 8");
end
if (PARITY != 0 && (PARITY <= 2 * STRENGTH || PARITY > 20)) begin : bad_parity
  $error("PARITY must be 0, or more than twice STRENGTH and at most 20");
end
