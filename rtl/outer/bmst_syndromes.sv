// The checks of a sub-block's outer word, by Horner's rule over the steps and then over the lanes.
module bmst_syndromes #(
    parameter int BLOCKS = 1024,
    parameter int PARITY = 9,
    // Whether the parity blocks count. An encoder has not made them yet.
    parameter int HAS_PARITY = 1
) (
    input logic clock,
    input logic start,
    input logic [31:0] index,
    // A block's information bits come five clocks after its number.
    output logic [15:0] block,
    input logic [3:0] bits,
    output logic is_busy,
    output logic [16*PARITY-1:0] syndromes
);
  `include "places.vh"
  typedef enum logic [2:0] {IDLE, WAIT, READ, STEP, LANE} state_t;

  state_t state;
  logic [9:0] step;
  logic [3:0] lane, tick;
  logic [15:0] symbol, cover_bits;
  logic [16*PARITY-1:0] coset, sums, stepped, moved;
  logic is_mixing, exists, did_exist;
  wire is_parity = step[9:1] == '0;
  assign is_busy = start || state != IDLE;

  bmst_coset #(PARITY) generator (clock, start, index, is_mixing, coset);
  bmst_delay #(1, 5) beside_read (clock, exists && (HAS_PARITY != 0 || !is_parity), did_exist);
  for (genvar j = 0; j < PARITY; j++) begin : check
    bmst_field_scale #(j) by_step (sums[16*j+:16], stepped[16*j+:16]);
    bmst_field_scale #(4096 * j) by_lane (syndromes[16*j+:16], moved[16*j+:16]);
  end

  always_ff @(posedge clock) begin
    {exists, block} <= block_of({step, lane}, tick[1:0]);
    cover_bits <= '0;
    for (int i = 0; i < PARITY; i++) if ({step, lane} == 14'(i)) cover_bits <= coset[16*i+:16];
    tick <= state == READ ? tick + 1'b1 : '0;
    case (state)
      WAIT: begin
        {step, lane, sums, syndromes} <= {10'(WORD_STEPS - 1), 4'hf, {(32 * PARITY) {1'b0}}};
        if (!is_mixing) state <= READ;
      end
      READ: begin
        symbol <= {did_exist ? bits : 4'h0, symbol[15:4]};
        if (tick == 4'd9) state <= STEP;
      end
      STEP: begin
        {sums, step} <= {stepped ^ {PARITY{symbol ^ cover_bits}}, step - 1'b1};
        state <= step == '0 ? LANE : READ;
      end
      LANE: begin
        {step, lane, sums, syndromes} <= {10'(WORD_STEPS - 1), lane - 1'b1, {(16 * PARITY) {1'b0}}, moved ^ sums};
        state <= lane == '0 ? IDLE : READ;
      end
      default: state <= IDLE;
    endcase
    if (start) state <= WAIT;
  end
endmodule
