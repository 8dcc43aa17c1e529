// How any node reads and updates a running total. Include it after arithmetic.vh, in a module
// that has the parameters TOTAL_BITS and MESSAGE_BITS.

localparam signed [WORK-1:0] TOTAL_MAX = (1 << (TOTAL_BITS - 1)) - 1;
localparam signed [WORK-1:0] MESSAGE_MAX = (1 << (MESSAGE_BITS - 1)) - 1;

function automatic signed [WORK-1:0] widen(input [TOTAL_BITS-1:0] word);
  widen = {{(WORK - TOTAL_BITS) {word[TOTAL_BITS-1]}}, word};
endfunction

// The total without this node's last message.
function automatic signed [WORK-1:0] port_input(input [TOTAL_BITS-1:0] total, message);
  port_input = clamp(widen(total) - widen(message), ~TOTAL_MAX, TOTAL_MAX);
endfunction

// The new total, and what was really added to reach it.
function automatic [2*TOTAL_BITS-1:0] port_output(input signed [WORK-1:0] value, message);
  // Saturation leaves only copies of the sign in the top bits.
  // verilator lint_off UNUSEDSIGNAL
  reg signed [WORK-1:0] total;
  // verilator lint_on UNUSEDSIGNAL
  begin
    total = clamp(value + clamp(message, ~MESSAGE_MAX, MESSAGE_MAX), ~TOTAL_MAX, TOTAL_MAX);
    port_output = {total[TOTAL_BITS-1:0], total[TOTAL_BITS-1:0] - value[TOTAL_BITS-1:0]};
  end
endfunction
