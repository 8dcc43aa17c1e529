`default_nettype none

// The code node of one layer, on the totals that come from its check. They arrive a row to a clock,
// and leave so 35 clocks later. Between two corner turns, each SISO takes a whole block to a clock.
// Comments give the clock of a signal, from that of its totals.
module bmst_code_nodes #(
    parameter int LANES = 16,
    parameter int RATES = 254,
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int OFFSET = 1
) (
    input wire clock,
    // These two hold still for a round. Without `has_code`, the totals pass unchanged.
    input wire has_code,
    input wire [2:0] rate,
    input wire [2:0] row,  // -1
    input wire [LANES*BITS-1:0] totals,
    // The messages are by SISO, and then by row.
    input wire [LANES*MESSAGE_BITS-1:0] added,  // 9
    output logic [LANES*MESSAGE_BITS-1:0] new_added,  // 27
    output logic [LANES*BITS-1:0] new_totals  // 35
);
  logic [LANES*BITS-1:0] by_blocks;  // 26
  wire [7:1] by_rate = 7'(8'd1 << rate >> 1);
  for (genvar s = 0; s < LANES / 8; s++) begin : block
    logic [8*BITS-1:0] old_totals, inputs, messages;
    logic [7:1] asked, is_k;
    logic [2:0] row_in, row_out;
    logic is_used;
    bmst_copy #(.WIDTH(8)) of_round (.clock, .in({has_code, by_rate}), .out({is_used, asked}));
    // 26 clocks are three squares and two clocks more.
    bmst_copy #(.WIDTH(6)) of_row (.clock, .in({row, row - 3'd2}), .out({row_in, row_out}));
    for (genvar k = 1; k <= 7; k++) begin : each
      assign is_k[k] = RATES[k] && (RATES == 1 << k || asked[k]);
    end
    bmst_corner_turn #(.BITS(BITS)) to_blocks (.clock, .row(row_in), .in(totals[8*s*BITS+:8*BITS]), .out(old_totals));
    bmst_trellis_siso #(.BITS(BITS), .MESSAGE_BITS(MESSAGE_BITS), .OFFSET(OFFSET)) siso (
        .clock, .is_k, .inputs, .messages
    );
    for (genvar r = 0; r < 8; r++) begin : over
      localparam int AT = 8 * s + r;
      bmst_port #(.BITS(BITS), .MESSAGE_BITS(MESSAGE_BITS), .LATENCY(15)) port (
          .clock, .total(old_totals[r*BITS+:BITS]), .added(added[AT*MESSAGE_BITS+:MESSAGE_BITS]),
          .node_input(inputs[r*BITS+:BITS]), .message(is_used ? messages[r*BITS+:BITS] : '0), .carry(1'b0),
          .new_total(by_blocks[AT*BITS+:BITS]), .new_added(new_added[AT*MESSAGE_BITS+:MESSAGE_BITS])
      );
    end
    bmst_corner_turn #(.BITS(BITS)) to_rows (
        .clock, .row(row_out), .in(by_blocks[8*s*BITS+:8*BITS]), .out(new_totals[8*s*BITS+:8*BITS])
    );
  end
endmodule

`default_nettype wire
