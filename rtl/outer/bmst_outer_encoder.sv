// Makes a sub-block's parity blocks, as the errors that a word with zeros there has.
module bmst_outer_encoder #(
    parameter int BLOCKS = 1024,
    parameter int PARITY = 9
) (
    input logic clock,
    input logic reset,
    input logic start,
    input logic [31:0] index,
    output logic is_busy,
    // A block's information bits come five clocks after its number.
    output logic [15:0] read_block,
    input logic [3:0] read_bits,
    output logic write,
    output logic [15:0] write_block,
    output logic [3:0] write_bits
);
  `include "field.vh"
  typedef enum logic [1:0] {IDLE, CHECK, VALUE, WRITE} state_t;

  function automatic logic [16*PARITY-1:0] all_locators(input logic [15:0] lane);
    all_locators = (16 * PARITY)'(1);
    // After 16 lanes, the next step begins: x^65536 is x.
    for (int i = 1; i < PARITY; i++) all_locators[16*i+:16] = times(all_locators[16*(i-1)+:16], lane);
  endfunction
  localparam logic [16*PARITY-1:0] LOCATORS = all_locators(x_to(4096));

  function automatic logic [16*PARITY-1:0] with_roots(input logic [16*PARITY-1:0] roots);
    with_roots = (16 * PARITY)'(1);
    for (int i = 0; i < PARITY; i++)
      for (int j = PARITY - 1; j > 0; j--)
        with_roots[16*j+:16] = with_roots[16*j+:16] ^ times(with_roots[16*(j-1)+:16], roots[16*i+:16]);
  endfunction
  localparam logic [16*PARITY-1:0] POLYNOMIAL = with_roots(LOCATORS);

  state_t state;
  logic [16*PARITY-1:0] syndromes;
  logic [15:0] locator, value;
  logic [4:0] symbol;
  logic [1:0] quarter;
  logic is_checking, evaluates, is_evaluating;
  bmst_syndromes #(BLOCKS, PARITY, 0) checks (clock, start, index, read_block, read_bits, is_checking, syndromes);
  bmst_error_value #(PARITY) error (clock, evaluates, 5'(PARITY), POLYNOMIAL, syndromes, locator, is_evaluating, value);
  assign is_busy = start || write || state != IDLE;

  always_ff @(posedge clock) begin
    for (int i = 0; i < PARITY; i++) if (symbol == 5'(i)) locator <= LOCATORS[16*i+:16];
    {evaluates, write, write_bits} <= {1'b0, state == WRITE, value[4*quarter+:4]};
    write_block <= 16'(BLOCKS - 4 * PARITY) + 16'({symbol, quarter});
    case (state)
      IDLE: begin
        {symbol, quarter} <= '0;
        if (start) state <= CHECK;
      end
      CHECK:
      if (!is_checking) begin
        evaluates <= 1'b1;
        state <= VALUE;
      end
      VALUE: if (!is_evaluating) state <= WRITE;
      default: begin
        {symbol, quarter} <= {symbol, quarter} + 1'b1;
        if (quarter == '1) state <= symbol == 5'(PARITY - 1) ? IDLE : CHECK;
      end
    endcase
    if (reset) state <= IDLE;
  end
endmodule
