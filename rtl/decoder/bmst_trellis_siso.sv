// One block of the `C` node: max-log on the trellis of [8,4], in 12 clocks.
//
// Positions p and p + 4 make pair p. A word has all pairs equal or all unequal, and for each of
// the two kinds the four pairs form a parity check. A cost is 16 bits: that of a 1, and that of a 0.
module bmst_trellis_siso #(
    parameter int BITS = 8,
    parameter int MESSAGE_BITS = 8,
    parameter int OFFSET = 1
) (
    input logic clock,
    input logic [8*BITS-1:0] inputs,
    output logic [8*BITS-1:0] messages
);
  function automatic logic [7:0] both(input logic [7:0] a, input logic [7:0] b);
    logic [8:0] sum;
    sum  = 9'(a) + 9'(b);
    both = sum[8] ? '1 : sum[7:0];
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

  // By kind, then by pair or half, for the value of the pair's first position.
  logic [8*16-1:0] costs, pairs, words;
  logic [4*16-1:0] halves;
  for (genvar i = 0; i < 4; i++) begin : half
    wire [15:0] a = pairs[16*2*i+:16], b = pairs[16*(2*i+1)+:16];
    logic [15:0] odd, even, cost;
    always_ff @(posedge clock) begin
      {odd, even} <= {each_with(a, inverted(b)), each_with(a, b)};
      cost <= {either(odd), either(even)};
    end
    assign halves[16*i+:16] = cost;
  end

  for (genvar i = 0; i < 8; i++) begin : position
    wire [7:0] value = 8'($signed(inputs[i*BITS+:BITS]));
    wire [15:0] partner = costs[16*(i%4+4)+:16], far = halves[16*(i/2^1)+:16];
    wire [15:0] equal = words[16*(i%4)+:16];
    wire [15:0] unequal = i < 4 ? words[16*(i%4+4)+:16] : inverted(words[16*(i%4+4)+:16]);
    logic [15:0] cost, pair, near, late_pair, odd, even, outside, word;
    logic [7:0] as_one, as_zero, late_value, belief, next_belief, message, next_message, moved;
    logic [MESSAGE_BITS-1:0] cut, next_cut;
    bmst_delay #(16, 2) keep_near (clock, pairs[16*(i^1)+:16], near);
    bmst_delay #(16, 4) keep_pair (clock, pair, late_pair);
    bmst_delay #(8, 9) keep_value (clock, value, late_value);
    bmst_saturate #(9, 8) of_belief (9'(as_one) - 9'(as_zero), next_belief);
    bmst_saturate #(9, 8) of_message ({belief[7], belief} - {late_value[7], late_value}, next_message);
    bmst_saturate #(8, MESSAGE_BITS) of_cut (moved, next_cut);
    wire [8:0] toward_zero = {message[7], message} + (message[7] ? 9'(OFFSET) : 9'(-OFFSET));
    always_ff @(posedge clock) begin
      cost <= value[7] ? {8'd0, -value} : {value, 8'd0};
      pair <= each_with(costs[16*(i%4)+:16], i < 4 ? partner : inverted(partner));
      {odd, even} <= {each_with(near, inverted(far)), each_with(near, far)};
      outside <= {either(odd), either(even)};
      word <= each_with(late_pair, outside);
      {as_one, as_zero} <= {either({equal[15:8], unequal[15:8]}), either({equal[7:0], unequal[7:0]})};
      belief <= next_belief;
      message <= next_message;
      moved <= toward_zero[8] == message[7] ? toward_zero[7:0] : '0;
      cut <= next_cut;
    end
    assign {costs[16*i+:16], pairs[16*i+:16], words[16*i+:16]} = {cost, pair, word};
    assign messages[i*BITS+:BITS] = BITS'($signed(cut));
  end
endmodule
