`default_nettype none

// One block of the code node: max-log on the trellis of any code from [8,1] to [8,7], in 15 clocks.
//
// Positions p and p + 4 make pair p, and pairs p and p + 2 make a half. A pair's *kind* is the sum of
// its two bits, and its *value* is its first bit. In [8,4] all pairs are of one kind, and their values
// add up to 0. Each other code forbids some of those states, or asks less of the other half:
//
//   K  kind             value            the two halves
//   1  the pair's bits  always 0         agree on the kind
//   2  always 0         the first bit    each has values that add up to 0
//   3  always 0         the first bit    agree on the sum of their values
//   4  the sum          the first bit    agree on both
//   5  the sum          the first bit    agree on the kind
//   6  the sum          the first bit    are free
//   7  always 0         the sum          agree on the sum of their values
//
// A cost has 8 bits, and all ones forbids. Two costs go together, that of a 1 above that of a 0.
module bmst_trellis_siso #(
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int OFFSET = 1
) (
    input wire clock,
    // A bit for each K, of which one is set. It holds still for a round.
    // verilator lint_off UNUSEDSIGNAL
    input wire [7:1] is_k,
    // verilator lint_on UNUSEDSIGNAL
    input wire [8*BITS-1:0] inputs,
    output logic [8*BITS-1:0] messages
);
  localparam logic [7:0] FORBIDDEN = '1;

  function automatic logic [7:0] both(input logic [7:0] a, input logic [7:0] b);
    logic [8:0] sum;
    sum  = 9'(a) + 9'(b);
    both = sum[8] ? FORBIDDEN : sum[7:0];
  endfunction

  function automatic logic [15:0] each_with(input logic [15:0] a, input logic [15:0] b);
    each_with = {both(a[15:8], b[15:8]), both(a[7:0], b[7:0])};
  endfunction

  function automatic logic [15:0] inverted(input logic [15:0] a);
    inverted = {a[7:0], a[15:8]};
  endfunction

  function automatic logic [7:0] either(input logic [15:0] two);
    either = two[15:8] < two[7:0] ? two[15:8] : two[7:0];
  endfunction

  // `costs` is by position. The others are by kind, and then by pair or half. `pairs` and `words` go
  // by the bits themselves, as in [8,4], and the rest by the states of the table above.
  logic [8*16-1:0] costs, pairs, states, outsides, words;
  logic [4*16-1:0] fars;

  for (genvar i = 0; i < 4; i++) begin : half
    wire [15:0] a = states[16*(i/2*4+i%2)+:16], b = states[16*(i/2*4+i%2+2)+:16];
    logic [15:0] odd, even, cost, far;
    always_ff @(posedge clock) begin
      {odd, even} <= {each_with(a, inverted(b)), each_with(a, b)};
      cost <= {either(odd), either(even)};
      // What this half asks of the other.
      far <= is_k[5] ? {2{either(cost)}} : is_k[6] ? '0 : is_k[2] ? {FORBIDDEN, 8'd0} : cost;
    end
    assign fars[16*i+:16] = far;
  end

  for (genvar i = 0; i < 8; i++) begin : pair
    localparam int KIND = i / 4, P = i % 4;
    wire [15:0] partner = costs[16*(P+4)+:16], far = fars[16*(2*KIND+(P+1)%2)+:16];
    wire [15:0] equal = pairs[16*P+:16], unequal = pairs[16*(P+4)+:16];
    wire [7:0] first_outside = outsides[16*P+8*KIND+:8], second_outside = outsides[16*(P+4)+8*KIND+:8];
    wire [15:0] by_sum = KIND == 0 ? {either(unequal), either(equal)} : {2{FORBIDDEN}};
    logic [15:0] own, state, near, odd, even, outside, by_bits, late_own, word;
    bmst_delay #(.WIDTH(16), .CLOCKS(3)) keep_near (.clock, .in(states[16*(i^2)+:16]), .out(near));
    bmst_delay #(.WIDTH(16), .CLOCKS(7)) keep_own (.clock, .in(own), .out(late_own));
    always_ff @(posedge clock) begin
      own <= each_with(costs[16*P+:16], KIND == 0 ? partner : inverted(partner));
      state <= is_k[7] ? by_sum : is_k[1] ? {FORBIDDEN, equal[8*KIND+:8]} : KIND == 1 && (is_k[2] || is_k[3]) ? {2{FORBIDDEN}} : own;
      {odd, even} <= {each_with(near, inverted(far)), each_with(near, far)};
      outside <= {either(odd), either(even)};
      by_bits <= is_k[7] ? {2{first_outside}} : is_k[1] ? {second_outside, first_outside} : outside;
      word <= each_with(late_own, by_bits);
    end
    assign {pairs[16*i+:16], states[16*i+:16], outsides[16*i+:16], words[16*i+:16]} = {own, state, outside, word};
  end

  for (genvar i = 0; i < 8; i++) begin : position
    wire [7:0] value = 8'($signed(inputs[i*BITS+:BITS]));
    wire [15:0] equal = words[16*(i%4)+:16];
    wire [15:0] unequal = i < 4 ? words[16*(i%4+4)+:16] : inverted(words[16*(i%4+4)+:16]);
    logic [15:0] cost;
    logic [7:0] as_one, as_zero, late_value, belief, next_belief, message, next_message, moved;
    logic [MESSAGE_BITS-1:0] cut, next_cut;
    bmst_delay #(.WIDTH(8), .CLOCKS(12)) keep_value (.clock, .in(value), .out(late_value));
    bmst_saturate #(.FROM(9), .TO(8)) of_belief (.in(9'(as_one) - 9'(as_zero)), .out(next_belief));
    bmst_saturate #(.FROM(9), .TO(8)) of_message (
        .in({belief[7], belief} - {late_value[7], late_value}), .out(next_message)
    );
    bmst_saturate #(.FROM(8), .TO(MESSAGE_BITS)) of_cut (.in(moved), .out(next_cut));
    wire [8:0] toward_zero = {message[7], message} + (message[7] ? 9'(OFFSET) : 9'(-OFFSET));
    always_ff @(posedge clock) begin
      cost <= value[7] ? {8'd0, -value} : {value, 8'd0};
      {as_one, as_zero} <= {either({equal[15:8], unequal[15:8]}), either({equal[7:0], unequal[7:0]})};
      belief <= next_belief;
      message <= next_message;
      moved <= toward_zero[8] == message[7] ? toward_zero[7:0] : '0;
      cut <= next_cut;
    end
    assign costs[16*i+:16] = cost;
    assign messages[i*BITS+:BITS] = BITS'($signed(cut));
  end
endmodule

`default_nettype wire
