`default_nettype none

// What a sub-block's parity symbols are XORed with: the top bits of SplitMix64, from its index on.
// Each product is made by shifts and sums, a bit to a clock. That is slow, so the symbols of the next
// sub-block are made as soon as those of the last have been used.
module bmst_coset #(
    parameter int PARITY = 9
) (
    input wire clock,
    input wire reset,
    // The symbols have been used, by a sub-block that ended its frame or did not.
    input wire advance,
    input wire ends_frame,
    output logic is_busy,
    output logic [16*PARITY-1:0] symbols
);
  typedef enum logic [2:0] {IDLE, ADVANCE, MIX, MULTIPLY, FINISH} state_t;

  state_t state;
  logic [63:0] seed, value, factor, product;
  logic [5:0] bit_number;
  logic [4:0] left;
  logic [31:0] index;
  logic is_second, start;
  assign is_busy = advance || start || state != IDLE;

  always_ff @(posedge clock) begin
    start <= reset || advance;
    if (reset || advance) index <= reset || ends_frame ? '0 : index + 1'b1;
    case (state)
      ADVANCE: begin
        {seed, is_second} <= {seed + 64'h9e3779b97f4a7c15, 1'b0};
        state <= MIX;
      end
      MIX: begin
        value <= is_second ? product ^ product >> 27 : seed ^ seed >> 30;
        factor <= is_second ? 64'h94d049bb133111eb : 64'hbf58476d1ce4e5b9;
        {product, bit_number} <= '0;
        state <= MULTIPLY;
      end
      MULTIPLY: begin
        if (factor[0]) product <= product + value;
        {value, factor, bit_number} <= {value << 1, factor >> 1, bit_number + 1'b1};
        if (bit_number == '1) begin
          is_second <= 1'b1;
          if (is_second) state <= FINISH;
          else state <= MIX;
        end
      end
      // The generator's last step leaves the top 16 bits as they are.
      FINISH: begin
        {symbols, left} <= {product[63:48], symbols[16*PARITY-1:16], left - 1'b1};
        if (left == 5'd1) state <= IDLE;
        else state <= ADVANCE;
      end
      default: state <= IDLE;
    endcase
    if (start) begin
      {seed, left} <= {64'(index), 5'(PARITY)};
      state <= ADVANCE;
    end
  end
endmodule

`default_nettype wire
