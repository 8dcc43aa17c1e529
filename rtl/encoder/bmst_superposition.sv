// The last `m + 1` layers' information bits, and the code bit that they make at a row and a block.
module bmst_superposition #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input logic clock,
    // The newest layer's slot, and the edges that lead to data.
    input logic [MEMORY:0] newest,
    input logic [MEMORY:0] is_data,
    // Each information bit of a block of the newest layer.
    input logic [3:0] write,
    input logic [$clog2(BLOCKS)-1:0] write_block,
    input logic [3:0] write_bits,
    input logic [2:0] row,
    input logic [$clog2(BLOCKS)-1:0] block,
    // Five clocks later, and six.
    output logic [3:0] newest_bits,
    output logic code_bit
);
  localparam int SLOTS = MEMORY + 1, BLOCK_BITS = $clog2(BLOCKS);

  logic [18:0] shifts[8*MEMORY];
  initial $readmemh(SHIFTS_FILE, shifts);

  logic [SLOTS*SLOTS-1:0] edge_of_slot, slot_of_edge;
  logic [SLOTS*BLOCK_BITS-1:0] by_edge, by_slot;
  logic [4*SLOTS-1:0] stored, bits;
  logic [SLOTS-1:0] terms;
  bmst_crossbar #(BLOCK_BITS, SLOTS, SLOTS) to_slots (clock, edge_of_slot, by_edge, by_slot);
  bmst_crossbar #(4, SLOTS, SLOTS) to_edges (clock, slot_of_edge, stored, bits);
  assign newest_bits = bits[3:0];
  always_ff @(posedge clock) code_bit <= ^(terms & is_data);

  for (genvar i = 0; i < SLOTS; i++) begin : each
    // As an edge.
    wire [$clog2(8*MEMORY)-1:0] entry = ($clog2(8 * MEMORY))'({8'(i - 1), row});
    logic [BLOCK_BITS:0] sum;
    logic [BLOCK_BITS-1:0] far_block;
    logic [2:0] source;
    always_ff @(posedge clock) begin
      sum <= {1'b0, block} + (i == 0 ? '0 : {1'b0, shifts[entry][BLOCK_BITS-1:0]});
      far_block <= BLOCK_BITS'(sum < (BLOCK_BITS + 1)'(BLOCKS) ? sum : sum - (BLOCK_BITS + 1)'(BLOCKS));
    end
    bmst_delay #(3, 5) beside_read (clock, i == 0 ? row : shifts[entry][18:16], source);
    assign by_edge[i*BLOCK_BITS+:BLOCK_BITS] = far_block;
    assign terms[i] = ^(bits[4*i+:4] & {source, 1'b1});

    // As a slot.
    for (genvar e = 0; e < SLOTS; e++) begin : over
      assign {edge_of_slot[i*SLOTS+e], slot_of_edge[e*SLOTS+i]} = {2{newest[(i+e)%SLOTS]}};
    end
    for (genvar k = 0; k < 4; k++) begin : info_row
      bmst_ram #(1, BLOCK_BITS) ram (
          clock, write[k] && newest[i], write_block, write_bits[k], by_slot[i*BLOCK_BITS+:BLOCK_BITS], stored[4*i+k]
      );
    end
  end
endmodule
