// An encoder of [8,4]: payload bytes in, and code bits out as bytes, a bit to a clock.
// docs/hardware.md has the ports. It keeps each layer's information bits, and makes `v` from them.
module bmst_encoder #(
    parameter int BLOCKS = 1024,
    parameter int MEMORY = 4,
    parameter int PARITY = 9,
    parameter SHIFTS_FILE = "shifts.hex"
) (
    input logic aclk,
    input logic aresetn,
    input logic s_axis_tvalid,
    output logic s_axis_tready,
    input logic [7:0] s_axis_tdata,
    input logic s_axis_tlast,
    output logic m_axis_tvalid,
    input logic m_axis_tready,
    output logic [7:0] m_axis_tdata,
    output logic m_axis_tlast
);
  localparam int SLOTS = MEMORY + 1, BLOCK_BITS = $clog2(BLOCKS), DATA_BLOCKS = BLOCKS - 4 * PARITY;
  typedef enum logic [2:0] {LOAD, PROTECT, SEND, EMPTY, NEXT} state_t;

  wire clock = aclk, reset = !aresetn;
  state_t state;
  // A bit for each slot: the newest layer's. And a bit for each edge: whether it leads to data.
  logic [SLOTS-1:0] newest, is_data;
  logic [2:0] row;
  logic [15:0] block, checked_block, parity_block;
  logic [7:0] loading, left, gathered;
  logic [3:0] parity_bits, checked_bits;
  logic [1:0] owed;
  logic has_ended, protects, is_protecting, has_parity, code_bit, has_bit, ends_byte, ends_frame, is_full, holds_last;
  // After `tlast`, zeros fill the sub-block.
  wire loads = state == LOAD && (left[7] || has_ended);
  wire asks = state == SEND && (block[2:0] != '0 || owed < 2'd2);
  wire ends_row = block == (state == LOAD ? 16'(DATA_BLOCKS - 1) : 16'(BLOCKS - 1));
  wire is_last = has_ended && is_data[MEMORY-1:0] == '0;
  assign s_axis_tready = state == LOAD && !left[7] && !has_ended;

  if (PARITY > 0) begin : code
    logic [31:0] index;
    always_ff @(posedge clock) if (reset || state == NEXT) index <= reset || is_last ? '0 : index + 1'b1;
    bmst_outer_encoder #(BLOCKS, PARITY) outer (
        clock, reset, protects, index, is_protecting, checked_block, checked_bits, has_parity, parity_block, parity_bits
    );
  end else begin : bare
    wire unused = ^{protects, checked_bits};
    assign {is_protecting, checked_block, has_parity, parity_block, parity_bits} = '0;
  end
  wire unused_high = ^{checked_block, parity_block};

  bmst_superposition #(BLOCKS, MEMORY, SHIFTS_FILE) history (
      .clock, .newest, .is_data, .row, .code_bit,
      .block(state == PROTECT ? checked_block[BLOCK_BITS-1:0] : block[BLOCK_BITS-1:0]),
      .newest_bits(checked_bits),
      .write(has_parity ? 4'hf : 4'(loads) << row),
      .write_block(has_parity ? parity_block[BLOCK_BITS-1:0] : block[BLOCK_BITS-1:0]),
      .write_bits(has_parity ? parity_bits : {4{loading[7]}})
  );
  bmst_delay #(3, 6) beside_read (clock, {asks, asks && block[2:0] == '1, ends_row && row == '1 && is_last}, {has_bit, ends_byte, ends_frame});

  always_ff @(posedge clock) begin
    protects <= loads && ends_row && row == 3'd3;
    if (loads || asks) {row, block} <= ends_row ? {loads && row == 3'd3 ? 3'd0 : row + 1'b1, 16'd0} : {row, block + 1'b1};
    if (loads) {loading, left} <= {loading << 1, left << 1};
    if (s_axis_tvalid && s_axis_tready) {loading, left, has_ended} <= {s_axis_tdata, 8'hff, s_axis_tlast};
    owed <= owed + 2'(asks && block[2:0] == '0) - 2'(m_axis_tvalid && m_axis_tready);
    if (has_bit) gathered <= {gathered[6:0], code_bit};
    if (is_full && !m_axis_tvalid) {m_axis_tvalid, is_full, m_axis_tdata, m_axis_tlast} <= {2'b10, gathered, holds_last};
    else if (m_axis_tready) m_axis_tvalid <= 1'b0;
    if (ends_byte && state >= SEND) {is_full, holds_last} <= {1'b1, ends_frame};
    case (state)
      LOAD: if (loads && ends_row && row == 3'd3) state <= PROTECT;
      PROTECT: if (!is_protecting) state <= SEND;
      SEND: if (asks && ends_row && row == '1) state <= EMPTY;
      EMPTY: if (owed == '0) state <= NEXT;
      default: begin
        newest <= {newest[SLOTS-2:0], newest[SLOTS-1]};
        {is_data, has_ended} <= {is_data[MEMORY-1:0], is_last || !has_ended, has_ended && !is_last};
        state <= has_ended && !is_last ? SEND : LOAD;
      end
    endcase
    if (reset) begin
      {newest, is_data} <= {2{SLOTS'(1)}};
      {m_axis_tvalid, is_full, owed, row, block, loading, left, has_ended, protects} <= '0;
      state <= LOAD;
    end
  end
endmodule
