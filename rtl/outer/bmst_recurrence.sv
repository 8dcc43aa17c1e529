`default_nettype none

// The shortest recurrence that makes the syndromes, by Berlekamp and Massey's algorithm without
// inversions. It fails if that is longer than the strength.
module bmst_recurrence #(
    parameter int STRENGTH = 4,
    parameter int PARITY = 9
) (
    input wire clock,
    input wire start,
    // How many of the syndromes count.
    input wire [4:0] parity,
    input wire [16*PARITY-1:0] syndromes,
    output logic is_busy,
    output logic has_failed,
    output logic [4:0] length,
    output logic [16*(STRENGTH+1)-1:0] current
);
  localparam int WIDTH = 16 * (STRENGTH + 1);
  typedef enum logic [2:0] {IDLE, ROUND, TERM, SUM, JUDGE, SCALE, MEND, STORE} state_t;

  state_t state;
  // The recurrence before the length last grew, moved on by each round since, and its misfit.
  logic [WIDTH-1:0] earlier, latest;
  logic [15:0] earlier_misfit, misfit, scaled, a, b, product;
  logic [4:0] round, left;
  logic multiplies, is_multiplying, grows;
  bmst_field_multiply multiplier (.clock, .start(multiplies), .a, .b, .is_busy(is_multiplying), .product);
  assign is_busy = start || state != IDLE;

  // Each loop turns its words round once, so that the one at hand is the lowest.
  function automatic logic [WIDTH-1:0] turned(input logic [WIDTH-1:0] words);
    turned = {words[15:0], words[WIDTH-1:16]};
  endfunction

  always_ff @(posedge clock) begin
    multiplies <= 1'b0;
    if (!is_multiplying)
      case (state)
        ROUND: begin
          {latest, earlier} <= {latest[WIDTH-17:0], 16'h0, earlier << 16};
          for (int i = 0; i < PARITY; i++) if (round == 5'(i)) latest[15:0] <= syndromes[16*i+:16];
          {misfit, left, grows} <= {16'h0, 5'(STRENGTH), {length, 1'b0} <= {1'b0, round}};
          round <= round + 1'b1;
          if (round == parity) state <= IDLE;
          else state <= TERM;
        end
        TERM: begin
          {a, b, multiplies, current, latest} <= {current[15:0], latest[15:0], 1'b1, turned(current), turned(latest)};
          state <= SUM;
        end
        SUM: begin
          {misfit, left} <= {misfit ^ product, left - 1'b1};
          if (left == '0) state <= JUDGE;
          else state <= TERM;
        end
        JUDGE: begin
          left <= 5'(STRENGTH);
          if (misfit != '0 && grows) {length, has_failed} <= {round - length, has_failed || round - length > 5'(STRENGTH)};
          if (misfit == '0) state <= ROUND;
          else state <= SCALE;
        end
        SCALE: begin
          {a, b, multiplies} <= {current[15:0], earlier_misfit, 1'b1};
          state <= MEND;
        end
        MEND: begin
          {scaled, a, b, multiplies} <= {product, earlier[15:0], misfit, 1'b1};
          state <= STORE;
        end
        STORE: begin
          current <= {scaled ^ product, current[WIDTH-1:16]};
          {earlier, left} <= {grows ? current[15:0] : earlier[15:0], earlier[WIDTH-1:16], left - 1'b1};
          if (left == '0 && grows) earlier_misfit <= misfit;
          if (left == '0) state <= ROUND;
          else state <= SCALE;
        end
        default: state <= IDLE;
      endcase
    if (start) begin
      {current, earlier, latest, earlier_misfit} <= {WIDTH'(1), WIDTH'(1), WIDTH'(0), 16'h1};
      {round, length, has_failed} <= '0;
      state <= ROUND;
    end
  end
endmodule

`default_nettype wire
