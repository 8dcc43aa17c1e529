`default_nettype none

// Gives each output the input that its bit of `chosen` names, or zeros, a clock later.
module bmst_crossbar #(
    parameter int WIDTH   = 8,
    parameter int INPUTS  = 5,
    parameter int OUTPUTS = 5
) (
    input wire clock,
    input wire [OUTPUTS*INPUTS-1:0] chosen,
    input wire [INPUTS*WIDTH-1:0] in,
    output logic [OUTPUTS*WIDTH-1:0] out
);
  logic [OUTPUTS*WIDTH-1:0] next;
  always_comb begin
    for (int o = 0; o < OUTPUTS; o++) begin
      next[o*WIDTH+:WIDTH] = '0;
      for (int i = 0; i < INPUTS; i++)
        next[o*WIDTH+:WIDTH] = next[o*WIDTH+:WIDTH] | in[i*WIDTH+:WIDTH] & {WIDTH{chosen[o*INPUTS+i]}};
    end
  end
  always_ff @(posedge clock) out <= next;
endmodule

`default_nettype wire
