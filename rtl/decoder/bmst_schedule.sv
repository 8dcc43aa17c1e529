// Schedule `fixed`: runs the program from its ROM for each sub-block, one step at a time.
// Nothing here depends on the LLRs.
module bmst_schedule #(
    parameter int MEMORY = 4,
    parameter int DEPTH = 4,
    parameter int SLOTS = 5,
    parameter int STEPS = 25,
    parameter int COLUMNS = 64,
    parameter int COLUMN_BITS = 6,
    // The clocks from a count to the last use of its step's settings.
    parameter int DRAIN = 28,
    parameter PROGRAM_FILE = "program.hex"
) (
    input logic clock,
    input logic reset,
    // A sub-block has arrived, and it ends its frame.
    input logic arrived,
    input logic is_last,
    output logic admit,
    // Frees the oldest layer's channel.
    output logic drop,
    input logic may_decide,
    output logic decides_last,
    // The step, which holds still from four clocks before its first count until `step_ends`.
    output logic [2:0] action,
    output logic [5:0] layer,
    // It decides the oldest layer. A program's last step does that too, if it is `K0`.
    output logic retires,
    output logic [MEMORY:0] live,
    output logic counting,
    output logic [3+COLUMN_BITS-1:0] count,
    output logic step_ends
);
  `include "actions.vh"
  typedef enum logic [3:0] {IDLE, PLAN, FETCH, PLACE, JUDGE, OFFER, SETTLE, COUNT, EMPTY, END, FORGET} state_t;

  // Each step's action, and in the low byte its layer.
  logic [10:0] steps[1<<$clog2(STEPS+1)];
  initial $readmemh(PROGRAM_FILE, steps, 0, STEPS - 1);

  state_t state;
  logic [$clog2(STEPS+1)-1:0] number;
  logic [7:0] named, wait_for;
  // The layers that are held and that are data, and the passes still to lead into the frame.
  logic [5:0] held, data, lead;
  logic has_ended, is_due, is_early;
  logic [MEMORY:0] next_live;
  always_comb
    for (int i = 0; i <= MEMORY; i++)
      next_live[i] = !is_early && layer < held && layer + 6'd1 > 6'(i) && 7'(layer) < 7'(data) + 7'(i) && (i == 0 || action != CODE);

  assign admit = state == IDLE && !has_ended && arrived;
  assign drop = state == FORGET && held != '0 || state == END && retires;
  assign decides_last = has_ended && held == 6'(MEMORY + 1);
  assign counting = state == COUNT;
  assign step_ends = state == END;

  always_ff @(posedge clock) begin
    wait_for <= wait_for - 1'b1;
    case (state)
      IDLE:
      if (has_ended) begin
        {data, is_due} <= {held - 6'(MEMORY), 1'b1};
        state <= held > 6'(MEMORY) ? PLAN : FORGET;
      end else if (arrived) begin
        {held, data, has_ended, is_due} <= {held + 6'd1, held + 6'd1, is_last, held == 6'(SLOTS - 1)};
        state <= PLAN;
      end
      PLAN: begin
        number <= '0;
        state  <= is_due || lead != '0 && 7'(held) + 7'(lead) >= 7'(SLOTS) ? FETCH : IDLE;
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
        action <= DECIDE;
        state  <= OFFER;
      end
      PLACE: begin
        {is_early, layer} <= 7'(named - 8'(lead));
        state <= number == $bits(number)'(STEPS) && lead == '0 && action == CODE && named == '0 ? OFFER : JUDGE;
      end
      JUDGE: begin
        {live, wait_for} <= {next_live, 8'd3};
        state <= next_live == '0 ? FETCH : SETTLE;
      end
      OFFER: begin
        {retires, layer, live, wait_for} <= {1'b1, 6'd0, (MEMORY + 1)'(1), 8'd3};
        if (may_decide) state <= SETTLE;
      end
      SETTLE: begin
        count <= '0;
        if (wait_for == '0) state <= COUNT;
      end
      COUNT: begin
        wait_for <= 8'(DRAIN);
        if (count[COLUMN_BITS-1:0] != COLUMN_BITS'(COLUMNS - 1)) count <= count + 1'b1;
        else if (count[COLUMN_BITS+:3] != '1) count <= {count[COLUMN_BITS+:3] + 1'b1, COLUMN_BITS'(0)};
        else state <= EMPTY;
      end
      EMPTY: if (wait_for == '0) state <= END;
      END: begin
        if (retires) held <= held - 1'b1;
        if (action == CLEAR && layer != 6'(SLOTS - 1)) begin
          {layer, wait_for} <= {layer + 1'b1, 8'd3};
          state <= SETTLE;
        end else state <= retires || action == CLEAR ? IDLE : FETCH;
      end
      // The tail goes, and the next frame starts on zeros.
      default:
      if (held != '0) held <= held - 1'b1;
      else begin
        {action, layer, live, wait_for} <= {CLEAR, 6'd0, (MEMORY + 1)'(1), 8'd3};
        {lead, has_ended, retires} <= {6'(DEPTH), 2'b00};
        state <= SETTLE;
      end
    endcase
    if (reset) begin
      held  <= '0;
      state <= FORGET;
    end
  end
endmodule
