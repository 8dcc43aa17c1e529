`default_nettype none

// The information bits of the last `m + 1` layers and of the next, and the code bits that they make.
// Layers take the slots in rising order, so edge `e` meets the slot that is `e` below the newest.
module bmst_superposition #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter int WORD_BITS = 7,
    parameter int RATES = 254,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input wire clock,
    // The slot that is being loaded, and the loader's ports to it.
    input wire [MEMORY+1:0] loading,
    input wire [6:0] write,
    input wire [WORD_BITS-1:0] write_word,
    input wire [55:0] write_data,
    input wire [15:0] read_block,
    output logic [6:0] read_bits,
    // The slot of edge 0, and the K of each edge.
    input wire [MEMORY+1:0] newest,
    input wire [3*(MEMORY+1)-1:0] rates,
    // A row's words are asked for in order. Eight clocks after each but the first comes the byte that starts in the one before.
    input wire [2:0] row,
    input wire [WORD_BITS:0] word,
    output logic [7:0] code_byte
);
  localparam int EDGES = MEMORY + 1, SLOTS = MEMORY + 2, WORDS = BLOCKS / 8, ROWS = $clog2(RATES + 1) - 1;
  // The row of the Hadamard matrix that each information bit drives.
  localparam logic [20:0] ACTIVE_ROWS = {3'd6, 3'd5, 3'd3, 3'd4, 3'd2, 3'd1, 3'd0};

  // For each edge from 1 and each row: the source row, and in the low 16 bits the shift.
  logic [18:0] shifts[8*MEMORY];
  initial $readmemh(SHIFTS_FILE, shifts);

  // Comments give the clock of a signal, from that of `word`.
  logic [SLOTS*EDGES-1:0] edge_of_slot, slot_of_edge;
  logic [EDGES*(WORD_BITS+7)-1:0] by_edge;  // 2
  logic [SLOTS*(WORD_BITS+7)-1:0] by_slot;  // 3
  logic [8*SLOTS-1:0] sums;  // 6
  logic [8*EDGES-1:0] words, terms;  // 7
  logic [7*SLOTS-1:0] block_bits;
  logic [2:0] read_lane;
  logic is_new;
  wire unused = ^{read_block, write, write_data};
  bmst_crossbar #(.WIDTH(WORD_BITS + 7), .INPUTS(EDGES), .OUTPUTS(SLOTS)) to_slots (
      .clock, .chosen(edge_of_slot), .in(by_edge), .out(by_slot)
  );
  bmst_crossbar #(.WIDTH(8), .INPUTS(SLOTS), .OUTPUTS(EDGES)) to_edges (
      .clock, .chosen(slot_of_edge), .in(sums), .out(words)
  );
  bmst_crossbar #(.WIDTH(7), .INPUTS(SLOTS), .OUTPUTS(1)) to_loader (
      .clock, .chosen(loading), .in(block_bits), .out(read_bits)
  );
  bmst_delay #(.WIDTH(3), .CLOCKS(2)) beside_loader (.clock, .in(read_block[2:0]), .out(read_lane));
  // While the output waits, the same word is asked for again.
  logic [WORD_BITS:0] last_word;
  always_ff @(posedge clock) last_word <= word;
  bmst_delay #(.WIDTH(1), .CLOCKS(6)) beside_words (.clock, .in(word != last_word), .out(is_new));

  for (genvar e = 0; e < EDGES; e++) begin : over
    wire [$clog2(8*MEMORY)-1:0] entry = ($clog2(8 * MEMORY))'({8'(e - 1), row});
    wire [18:0] link = e == 0 ? {row, 16'd0} : shifts[entry];
    wire unused_high = ^link;
    logic [WORD_BITS:0] sum;
    logic [WORD_BITS-1:0] far_word;
    logic [2:0] source, lane;
    // The information bits that the source row is the sum of.
    logic [6:0] counted;
    logic [7:0] earlier;
    always_ff @(posedge clock) begin
      {sum, source} <= {word + {1'b0, link[3+:WORD_BITS]}, link[18:16]};
      far_word <= WORD_BITS'(sum < (WORD_BITS + 1)'(WORDS) ? sum : sum - (WORD_BITS + 1)'(WORDS));
      for (int k = 0; k < 7; k++) counted[k] <= 3'(k) < rates[3*e+:3] && (ACTIVE_ROWS[3*k+:3] & ~source) == '0;
      if (is_new) earlier <= words[8*e+:8];
    end
    bmst_delay #(.WIDTH(3), .CLOCKS(7)) beside_read (.clock, .in(link[2:0]), .out(lane));
    assign by_edge[e*(WORD_BITS+7)+:WORD_BITS+7] = {counted, far_word};
    assign terms[8*e+:8] = 8'({words[8*e+:8], earlier} >> lane);
    for (genvar s = 0; s < SLOTS; s++) begin : meets
      assign {edge_of_slot[s*EDGES+e], slot_of_edge[e*SLOTS+s]} = {2{newest[(s+e)%SLOTS]}};
    end
  end

  for (genvar s = 0; s < SLOTS; s++) begin : slot
    logic [WORD_BITS-1:0] address;
    logic [55:0] stored;
    logic [6:0] counted, own_bits;
    logic [7:0] next_sum, sum;
    bmst_delay #(.WIDTH(7), .CLOCKS(2)) beside_read (.clock, .in(by_slot[s*(WORD_BITS+7)+WORD_BITS+:7]), .out(counted));
    for (genvar k = 0; k < 7; k++) begin : info_row
      if (k < ROWS) begin : built
        bmst_ram #(.WIDTH(8), .ADDRESS_BITS(WORD_BITS)) ram (
            .clock, .write(write[k] && loading[s]), .write_address(write_word), .write_data(write_data[8*k+:8]),
            .read_address(address), .read_data(stored[8*k+:8])
        );
      end else begin : left_out
        assign stored[8*k+:8] = '0;
      end
    end
    always_comb begin
      next_sum = '0;
      for (int k = 0; k < 7; k++) if (counted[k]) next_sum = next_sum ^ stored[8*k+:8];
    end
    always_ff @(posedge clock) begin
      {address, sum} <= {loading[s] ? read_block[3+:WORD_BITS] : by_slot[s*(WORD_BITS+7)+:WORD_BITS], next_sum};
      for (int k = 0; k < 7; k++) own_bits[k] <= 1'(stored[8*k+:8] >> read_lane);
    end
    assign {sums[8*s+:8], block_bits[7*s+:7]} = {sum, own_bits};
  end

  logic [7:0] total;
  always_comb begin
    total = '0;
    for (int e = 0; e < EDGES; e++) total = total ^ terms[8*e+:8];
  end
  always_ff @(posedge clock) for (int i = 0; i < 8; i++) code_byte[i] <= total[7-i];
endmodule

`default_nettype wire
