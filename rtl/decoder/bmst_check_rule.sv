`default_nettype none

// How each check treats each edge, from the step's letter and its live edges.
module bmst_check_rule #(
    parameter int EDGES = 5,
    parameter int SHORT_BOX_PLUS = 1
) (
    input wire clock,
    input wire [2:0] action,
    input wire [EDGES-1:0] live,
    // Whether an edge adds to `others`, and whether it becomes `weakest`: always, or if it is weaker.
    output logic [EDGES-1:1] chains,
    output logic [EDGES-1:1] swaps,
    output logic [EDGES-1:1] compares,
    output logic is_min_sum,
    output logic is_short,
    output logic is_pair,
    output logic is_one_edge
);
  `include "actions.vh"

  // Live edges lie together, so these are those after the first, and after the second.
  wire [EDGES-1:0] later = live & live << 1, further = live & live << 2;
  always_ff @(posedge clock) begin
    chains <= later[EDGES-1:1];
    swaps <= live[EDGES-1:1] & (action == OLDEST ? '1 : ~later[EDGES-1:1]);
    compares <= action == CHECK || action == MIN_SUM ? later[EDGES-1:1] : '0;
    is_min_sum <= action == MIN_SUM && later != '0;
    is_short <= SHORT_BOX_PLUS != 0 && further != '0;
    is_pair <= later != '0 && further == '0;
    is_one_edge <= action == NEWEST || action == OLDEST;
  end
endmodule

`default_nettype wire
