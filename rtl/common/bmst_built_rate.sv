`default_nettype none

// The K to use for the one that a port asks for: the same if it is built, and else the lowest that is.
// A build for one K heeds no port.
module bmst_built_rate #(
    parameter int RATES = 254
) (
    input wire [2:0] asked,
    output logic [2:0] rate,
    output logic is_known
);
  localparam int LEAST = $clog2(RATES & -RATES);
  localparam logic [7:0] BUILT = 8'(RATES);

  assign is_known = RATES == 1 << LEAST || BUILT[asked];
  assign rate = RATES != 1 << LEAST && BUILT[asked] ? asked : 3'(LEAST);
endmodule

`default_nettype wire
