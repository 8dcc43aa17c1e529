`default_nettype none

// Schedule `fixed`: runs the program from its ROM for each sub-block, one round at a time. A code
// step shares the round of a check on its layer just before it, unless that updates only the oldest edge.
// Nothing here depends on the LLRs.
module bmst_schedule #(
    parameter int MEMORY = 4,
    parameter int DEPTH = 4,
    parameter int SLOTS = 5,
    parameter int STEPS = 25,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6,
    // The clocks from a count to the last use of its round's settings.
    parameter int DRAIN = 28,
    parameter PROGRAM_FILE = "program.hex"
) (
    input wire clock,
    input wire reset,
    // A sub-block has arrived, and it ends its frame.
    input wire arrived,
    input wire is_last,
    input wire [2:0] arrived_rate,
    output logic admit,
    // Frees the oldest layer's channel.
    output logic drop,
    input wire may_decide,
    output logic decides_last,
    // A frame has ended that was too short to hold data and a tail.
    output logic is_too_short,
    // The round, which holds still from four clocks before its first count until `step_ends`.
    output logic [2:0] action,
    output logic has_code,
    output logic [5:0] layer,
    output logic [2:0] rate,
    // It decides the oldest layer. A program's last step does that too, if it is `K0`.
    output logic retires,
    output logic [MEMORY:0] live,
    output logic counting,
    // The row, which runs fastest, and below it the column.
    output logic [3+COLUMN_BITS-1:0] count,
    output logic step_ends
);
  `include "actions.vh"
  typedef enum logic [3:0] {IDLE, PLAN, FETCH, PLACE, JUDGE, SHARE, OFFER, SETTLE, COUNT, EMPTY, END, FORGET} state_t;

  // Each step's action, and in the low byte its layer.
  logic [10:0] steps[1<<$clog2(STEPS+1)];
  initial $readmemh(PROGRAM_FILE, steps, 0, STEPS - 1);

  state_t state;
  logic [$clog2(STEPS+1)-1:0] number;
  logic [7:0] named, wait_for;
  // The layers that are held and that are data, and the passes still to lead into the frame.
  logic [5:0] held, data, lead;
  logic has_ended, has_decided, is_due, is_early, is_followed;
  // The step after the one at hand, and each layer's K from the oldest on.
  logic [10:0] upcoming;
  logic [3*SLOTS-1:0] rates;
  logic [MEMORY:0] next_live;
  wire [2:0] row = count[COLUMN_BITS+:3];
  wire [COLUMN_BITS-1:0] column = count[COLUMN_BITS-1:0];
  always_comb
    for (int i = 0; i <= MEMORY; i++)
      next_live[i] = !is_early && layer < held && layer + 6'd1 > 6'(i) && 7'(layer) < 7'(data) + 7'(i) && (i == 0 || action != CODE);

  assign admit = state == IDLE && !has_ended && arrived;
  assign drop = state == FORGET && held != '0 || state == END && retires;
  assign decides_last = has_ended && held == 6'(MEMORY + 1);
  assign is_too_short = state == IDLE && has_ended && held <= 6'(MEMORY) && !has_decided;
  assign counting = state == COUNT;
  assign step_ends = state == END;

  always_ff @(posedge clock) begin
    {wait_for, upcoming} <= {wait_for - 1'b1, steps[number]};
    for (int i = 0; i < SLOTS; i++) begin
      if (admit && held == 6'(i)) rates[3*i+:3] <= arrived_rate;
      if (layer == 6'(i)) rate <= rates[3*i+:3];
    end
    case (state)
      IDLE:
      if (has_ended) begin
        {data, is_due} <= {held - 6'(MEMORY), 1'b1};
        if (held > 6'(MEMORY)) state <= PLAN;
        else state <= FORGET;
      end else if (arrived) begin
        {held, data, has_ended, is_due} <= {held + 6'd1, held + 6'd1, is_last, held == 6'(SLOTS - 1)};
        state <= PLAN;
      end
      PLAN: begin
        number <= '0;
        if (is_due || lead != '0 && 7'(held) + 7'(lead) >= 7'(SLOTS)) state <= FETCH;
        else state <= IDLE;
      end
      FETCH:
      if (number != $bits(number)'(STEPS)) begin
        {action, named} <= steps[number];
        {number, retires} <= {number + 1'b1, 1'b0};
        state <= PLACE;
      end else if (lead != '0) begin
        lead  <= lead - 1'b1;
        state <= PLAN;
      end else begin
        {action, has_code} <= {DECIDE, 1'b0};
        state  <= OFFER;
      end
      PLACE: begin
        {is_early, layer} <= 7'(named - 8'(lead));
        state <= JUDGE;
      end
      JUDGE: begin
        live <= next_live;
        is_followed <= number != $bits(number)'(STEPS) && upcoming == {CODE, named} && action != CODE && action != OLDEST && next_live[0];
        if (next_live == '0) state <= FETCH;
        else state <= SHARE;
      end
      SHARE: begin
        {has_code, wait_for} <= {action == CODE || is_followed, 8'd3};
        if (is_followed) number <= number + 1'b1;
        if (lead == '0 && named == '0 && (is_followed ? number == $bits(number)'(STEPS - 1) : action == CODE && number == $bits(number)'(STEPS)))
          state <= OFFER;
        else state <= SETTLE;
      end
      OFFER: begin
        {retires, layer, live, wait_for} <= {1'b1, 6'd0, (MEMORY + 1)'(1), 8'd3};
        if (may_decide) state <= SETTLE;
      end
      // The corner turns need the row to count from a clock before the first, and to run on after the last.
      SETTLE: begin
        count <= {wait_for == '0 ? 3'd0 : 3'd7, COLUMN_BITS'(0)};
        if (wait_for == '0) state <= COUNT;
      end
      COUNT: begin
        wait_for <= 8'(DRAIN);
        count <= {row + 1'b1, column + COLUMN_BITS'(row == '1)};
        if (row == '1 && column == COLUMN_BITS'(COLUMNS - 1)) state <= EMPTY;
      end
      EMPTY: begin
        count <= {row + 1'b1, column};
        if (wait_for == '0) state <= END;
      end
      END: begin
        if (retires) {held, has_decided, rates} <= {held - 1'b1, 1'b1, rates >> 3};
        if (action == CLEAR && layer != 6'(SLOTS - 1)) begin
          {layer, wait_for} <= {layer + 1'b1, 8'd3};
          state <= SETTLE;
        end else if (retires || action == CLEAR) state <= IDLE;
        else state <= FETCH;
      end
      // The tail goes, and the next frame starts on zeros.
      default:
      if (held != '0) held <= held - 1'b1;
      else begin
        {action, layer, live, wait_for} <= {CLEAR, 6'd0, (MEMORY + 1)'(1), 8'd3};
        {lead, has_ended, has_decided, has_code, retires} <= {6'(DEPTH), 4'b0000};
        state <= SETTLE;
      end
    endcase
    if (reset) begin
      {held, retires} <= '0;
      state <= FORGET;
    end
  end
endmodule

`default_nettype wire
