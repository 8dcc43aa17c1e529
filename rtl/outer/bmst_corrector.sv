// Finds a word's errors from its syndromes: Chien's search over all places, and the value at each root.
module bmst_corrector #(
    parameter int BLOCKS = 1024,
    parameter int STRENGTH = 4,
    parameter int PARITY = 9
) (
    input logic clock,
    input logic start,
    input logic [16*PARITY-1:0] syndromes,
    output logic is_busy,
    output logic is_verified,
    // For each quarter of each error: its block, and the bits to flip there, which may be none.
    output logic [4*STRENGTH*20-1:0] flips
);
  `include "places.vh"
  localparam int WIDTH = 16 * (STRENGTH + 2);
  typedef enum logic [3:0] {IDLE, RECUR, LANE, ADD, TEST, VALUE, PLACE, KEEP, NEXT} state_t;

  state_t state;
  logic [16*(STRENGTH+1)-1:0] recurrence;
  // The recurrence's terms at this lane's first place, and at this place. On top is the locator.
  logic [WIDTH-1:0] at_lane, at_place, next_lane, next_place;
  logic [15:0] next_sum, sum, value, block;
  logic [9:0] step;
  logic [4:0] length, found;
  logic [3:0] lane, bits;
  logic [1:0] quarter;
  logic is_recurring, is_too_long, evaluates, is_evaluating, exists, is_possible;
  assign is_busy = start || state != IDLE;
  assign is_verified = is_possible && found == length;

  bmst_recurrence #(STRENGTH, PARITY) shortest (clock, start, syndromes, is_recurring, is_too_long, length, recurrence);
  bmst_error_value #(STRENGTH) error (
      clock, evaluates, length, recurrence[16*STRENGTH-1:0], syndromes[16*STRENGTH-1:0],
      at_place[WIDTH-1-:16], is_evaluating, value
  );
  for (genvar i = 0; i <= STRENGTH + 1; i++) begin : term
    localparam int POWER = i <= STRENGTH ? STRENGTH - i : 1;
    bmst_field_scale #(POWER) by_step (at_place[16*i+:16], next_place[16*i+:16]);
    bmst_field_scale #(4096 * POWER) by_lane (at_lane[16*i+:16], next_lane[16*i+:16]);
  end
  always_comb begin
    next_sum = '0;
    for (int i = 0; i <= STRENGTH; i++) next_sum = next_sum ^ at_place[16*i+:16];
  end

  always_ff @(posedge clock) begin
    {evaluates, sum, bits} <= {1'b0, next_sum, value[4*quarter+:4]};
    {exists, block} <= block_of({step, lane}, quarter);
    case (state)
      RECUR: begin
        {at_lane, is_possible} <= {16'h1, recurrence, !is_too_long};
        {lane, found, quarter, flips} <= '0;
        if (!is_recurring) state <= is_too_long || length == '0 ? IDLE : LANE;
      end
      LANE: begin
        {at_place, at_lane, step} <= {at_lane, next_lane, 10'd0};
        state <= ADD;
      end
      ADD: state <= TEST;
      TEST: begin
        evaluates <= sum == '0;
        state <= sum == '0 ? VALUE : NEXT;
      end
      VALUE: if (!is_evaluating) state <= PLACE;
      PLACE: state <= KEEP;
      // An error where the word has no bit shows that there are really many more.
      KEEP: begin
        {flips, quarter} <= {flips[$bits(flips)-21:0], block, bits, quarter + 1'b1};
        if (!exists && bits != '0) is_possible <= 1'b0;
        if (quarter == '1) found <= found + 1'b1;
        state <= quarter == '1 ? NEXT : PLACE;
      end
      NEXT:
      if (step != 10'(WORD_STEPS - 1)) begin
        {at_place, step} <= {next_place, step + 1'b1};
        state <= ADD;
      end else begin
        lane  <= lane + 1'b1;
        state <= lane == '1 ? IDLE : LANE;
      end
      default: state <= IDLE;
    endcase
    if (start) state <= RECUR;
  end
endmodule
