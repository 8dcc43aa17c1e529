`default_nettype none

// The checks of a sub-block's outer word, by Horner's rule over its places.
module bmst_syndromes #(
    parameter int BLOCKS = 1024,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0,
    // The most parity symbols at any K.
    parameter int COUNT = 9
) (
    input wire clock,
    input wire reset,
    // It may start only when it is ready. The next two hold still until it is no longer busy.
    output logic is_ready,
    input wire start,
    input wire [2:0] rate,
    input wire ends_frame,
    // A block's information bits come four clocks after its number.
    output logic [15:0] block,
    input wire [6:0] bits,
    output logic is_busy,
    output logic [16*COUNT-1:0] syndromes
);
  logic [16*COUNT-1:0] coset, stepped;
  logic [15:0] symbol, late_symbol, cover_bits;
  logic [4:0] place;
  logic has_symbol, has_late, is_parity, is_reading, was_reading, is_mixing;
  assign {is_ready, is_busy} = {!is_mixing && !was_reading, is_reading || was_reading};

  bmst_symbols #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY), .HAS_PARITY(1)) symbols (
      .clock, .reset, .start, .rate, .block, .bits, .has_symbol, .symbol, .is_parity, .place, .is_busy(is_reading)
  );
  bmst_coset #(.PARITY(COUNT)) generator (
      .clock, .reset, .advance(was_reading && !is_reading), .ends_frame, .is_busy(is_mixing), .symbols(coset)
  );
  for (genvar j = 0; j < COUNT; j++) begin : check
    bmst_field_scale #(.EXPONENT(4096 * j)) by_place (.in(syndromes[16*j+:16]), .out(stepped[16*j+:16]));
  end

  always_ff @(posedge clock) begin
    {has_late, late_symbol, cover_bits, was_reading} <= {has_symbol, symbol, 16'h0, is_reading && !reset};
    for (int i = 0; i < COUNT; i++) if (is_parity && place == 5'(i)) cover_bits <= coset[16*i+:16];
    if (has_late) syndromes <= stepped ^ {COUNT{late_symbol ^ cover_bits}};
    if (start) syndromes <= '0;
  end
endmodule

`default_nettype wire
