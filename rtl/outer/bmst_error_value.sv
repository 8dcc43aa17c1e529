`default_nettype none

// The error at one of `count` places. `polynomial` is zero at all their locators, and has its
// highest power in its lowest word. Without one place's factor, it picks that place's error out.
module bmst_error_value #(
    parameter int MOST = 4
) (
    input wire clock,
    input wire start,
    input wire [4:0] count,
    input wire [16*MOST-1:0] polynomial,
    input wire [16*MOST-1:0] syndromes,
    input wire [15:0] locator,
    output logic is_busy,
    output logic [15:0] value
);
  typedef enum logic [2:0] {IDLE, DIVIDE, EVALUATE, WEIGH, ADD, SQUARE, SCALE, KEEP} state_t;

  state_t state;
  logic [15:0] term, syndrome, coefficient, at_locator, a, b, product;
  logic [4:0] number, from_top;
  logic multiplies, is_multiplying;
  bmst_field_multiply multiplier (.clock, .start(multiplies), .a, .b, .is_busy(is_multiplying), .product);
  assign is_busy = start || state != IDLE;

  always_ff @(posedge clock) begin
    multiplies <= 1'b0;
    from_top <= count - 1'b1 - number;
    for (int i = 0; i < MOST; i++) begin
      if (number == 5'(i)) term <= polynomial[16*i+:16];
      if (from_top == 5'(i)) syndrome <= syndromes[16*i+:16];
    end
    if (!is_multiplying)
      case (state)
        DIVIDE: begin
          {a, b, multiplies} <= {coefficient, locator, 1'b1};
          state <= EVALUATE;
        end
        EVALUATE: begin
          {coefficient, a, multiplies} <= {product ^ term, at_locator, 1'b1};
          state <= WEIGH;
        end
        WEIGH: begin
          {at_locator, a, b, multiplies} <= {product ^ coefficient, coefficient, syndrome, 1'b1};
          state <= ADD;
        end
        ADD: begin
          {value, number} <= {value ^ product, from_top == '0 ? 5'd0 : number + 1'b1};
          if (from_top == '0) state <= SQUARE;
          else state <= DIVIDE;
        end
        // An inverse is the product of the next 15 squares.
        SQUARE: begin
          {a, b, multiplies} <= {at_locator, at_locator, 1'b1};
          state <= SCALE;
        end
        SCALE: begin
          {at_locator, a, b, multiplies} <= {product, product, value, 1'b1};
          state <= KEEP;
        end
        KEEP: begin
          {value, number} <= {product, number + 1'b1};
          if (number == 5'd14) state <= IDLE;
          else state <= SQUARE;
        end
        default: state <= IDLE;
      endcase
    if (start) begin
      {coefficient, at_locator, value, number} <= '0;
      state <= DIVIDE;
    end
  end
endmodule

`default_nettype wire
