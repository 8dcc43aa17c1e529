`default_nettype none

// The stage behind the window: holds a sub-block's information bits, corrects them, and sends the payload.
//
// Three stages work side by side, each on a sub-block of its own: the syndromes, the search for errors,
// and the output. The sub-blocks take turns at two RAMs.
module bmst_outer_decoder #(
    parameter int BLOCKS = 1024,
    parameter int LANES = 16,
    parameter int COLUMN_BITS = 6,
    parameter int RATES = 254,
    parameter int STRENGTH = 4,
    parameter int PARITY = 0
) (
    input wire clock,
    input wire reset,
    // It can take another sub-block.
    output logic has_room,
    input wire has_signs,
    input wire [3+COLUMN_BITS-1:0] signs_count,
    input wire [LANES-1:0] signs,
    // All signs of a sub-block have come, with this K.
    input wire start,
    input wire [2:0] rate,
    input wire ends_frame,
    output logic valid,
    input wire ready,
    output logic [7:0] data,
    output logic last,
    // K, the corrected symbols, and whether the sub-block is verified.
    output logic [7:0] status
);
  `include "rates.vh"
  localparam int LANE_BITS = $clog2(LANES), COUNT = most_parity(), ERRORS = STRENGTH > 0 ? STRENGTH : 1;

  // Each counts the sub-blocks that have come so far. Its low bit is the RAM of the next.
  logic [1:0] written, checked, corrected, sent;
  // For each RAM: K, and whether its sub-block ends a frame.
  logic [3:0] labels[2];
  logic [15:0] checked_block, sent_block;
  logic [2:0] sent_row;
  logic [6:0] block_bits;
  logic [7:0] row_bits;
  logic is_sending, sends, was_sending, is_corrected;
  assign has_room = written - sent != 2'd2;
  always_ff @(posedge clock) begin
    if (start) labels[written[0]] <= {rate, ends_frame};
    {written, sent} <= {written + 2'(start), sent + 2'(was_sending && !is_sending)};
    was_sending <= is_sending;
    if (reset) {written, sent, was_sending} <= '0;
  end

  logic has_column;
  logic [COLUMN_BITS-1:0] column;
  logic [7*LANES-1:0] info, for_check, for_output;
  logic [2*7*LANES-1:0] stored;
  bmst_info_bits #(.LANES(LANES), .COLUMN_BITS(COLUMN_BITS)) transform (
      .clock, .has_signs, .count(signs_count), .signs, .has_column, .column, .info
  );
  for (genvar i = 0; i < 2; i++) begin : buffer
    logic [COLUMN_BITS-1:0] address;
    always_ff @(posedge clock) address <= COLUMN_BITS'((was_sending && sent[0] == 1'(i) ? sent_block : checked_block) >> LANE_BITS);
    bmst_ram #(.WIDTH(7 * LANES), .ADDRESS_BITS(COLUMN_BITS)) ram (
        .clock, .write(has_column && written[0] == 1'(i)), .write_address(column), .write_data(info),
        .read_address(address), .read_data(stored[7*LANES*i+:7*LANES])
    );
  end

  logic [LANE_BITS-1:0] checked_lane, sent_lane;
  logic [2:0] late_row;
  bmst_delay #(.WIDTH(2 * LANE_BITS + 3), .CLOCKS(3)) beside_read (
      .clock, .in({checked_block[LANE_BITS-1:0], sent_block[LANE_BITS-1:0], sent_row}),
      .out({checked_lane, sent_lane, late_row})
  );
  always_ff @(posedge clock) begin
    for_check <= checked[0] ? stored[7*LANES+:7*LANES] : stored[7*LANES-1:0];
    for_output <= sent[0] ? stored[7*LANES+:7*LANES] : stored[7*LANES-1:0];
    for (int k = 0; k < 7; k++) begin
      block_bits[k] <= 1'(for_check[k*LANES+:LANES] >> checked_lane);
      if (late_row == 3'(k)) row_bits <= 8'(for_output[k*LANES+:LANES] >> (sent_lane & ~LANE_BITS'(7)));
    end
  end

  logic [ERRORS*32-1:0] found, errors;
  logic [4:0] verdict;
  if (STRENGTH > 0) begin : code
    logic [16*COUNT-1:0] fresh, syndromes;
    logic [3:0] check_label;
    logic [2:0] corrected_rate;
    logic is_ready, checks, is_checking, has_begun, corrects, is_correcting, is_holding;
    wire hands_on = has_begun && !is_checking && !is_holding;
    bmst_syndromes #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY), .COUNT(COUNT)) sums (
        .clock, .reset, .is_ready, .start(checks), .rate(check_label[3:1]), .ends_frame(check_label[0]),
        .block(checked_block), .bits(block_bits), .is_busy(is_checking), .syndromes(fresh)
    );
    bmst_corrector #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY), .COUNT(COUNT)) corrector (
        .clock, .reset, .start(corrects), .rate(corrected_rate), .syndromes, .is_busy(is_correcting),
        .is_verified(verdict[0]), .corrections(verdict[4:1]), .errors(found)
    );
    assign is_corrected = is_holding && !is_correcting;
    always_ff @(posedge clock) begin
      {checks, corrects} <= {checked != written && !has_begun && is_ready, hands_on};
      if (!has_begun) {has_begun, check_label} <= {checked != written && is_ready, labels[checked[0]]};
      if (hands_on) {syndromes, corrected_rate, checked, has_begun, is_holding} <= {fresh, check_label[3:1], checked + 1'b1, 2'b01};
      if (sends) is_holding <= 1'b0;
      if (reset) {checks, corrects, checked, has_begun, is_holding} <= '0;
    end
  end else begin : bare
    wire unused = ^block_bits;
    assign {checked, checked_block, found, verdict} = {written, 16'd0, 32'd0, 5'd0};
    assign is_corrected = corrected != checked;
  end

  logic [7:0] sent_status, packed_byte;
  logic is_last, outlet_has_room, has_byte, is_last_byte;
  always_ff @(posedge clock) begin
    sends <= is_corrected && corrected == sent && !sends;
    if (sends) {errors, sent_status, is_last} <= {found, labels[sent[0]][3:1], verdict, labels[sent[0]][0]};
    corrected <= corrected + 2'(sends);
    if (reset) {sends, corrected} <= '0;
  end
  logic begins;
  always_ff @(posedge clock) begins <= sends && !reset;
  bmst_payload #(.BLOCKS(BLOCKS), .RATES(RATES), .STRENGTH(STRENGTH), .PARITY(PARITY), .ERRORS(ERRORS)) payload (
      .clock, .reset, .start(begins), .rate(sent_status[7:5]), .errors, .is_busy(is_sending), .row(sent_row),
      .block(sent_block), .bits(row_bits), .has_room(outlet_has_room), .has_byte, .packed_byte, .is_last_byte
  );
  bmst_outlet #(.WIDTH(17)) outlet (
      .clock, .reset, .has_room(outlet_has_room), .put(has_byte),
      .word({sent_status, is_last && is_last_byte, packed_byte}), .valid, .ready, .data({status, last, data})
  );
endmodule

`default_nettype wire
