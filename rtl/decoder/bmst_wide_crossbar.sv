// A `bmst_crossbar` for words of many lanes, whose choice must stand a clock sooner.
module bmst_wide_crossbar #(
    parameter int WIDTH   = 144,
    parameter int INPUTS  = 5,
    parameter int OUTPUTS = 5
) (
    input logic clock,
    input logic [OUTPUTS*INPUTS-1:0] chosen,
    input logic [INPUTS*WIDTH-1:0] in,
    output logic [OUTPUTS*WIDTH-1:0] out
);
  localparam int PARTS = 8, PART = WIDTH / PARTS;

  for (genvar p = 0; p < PARTS; p++) begin : part
    logic [OUTPUTS*INPUTS-1:0] own_choice;
    logic [INPUTS*PART-1:0] own_in;
    logic [OUTPUTS*PART-1:0] own_out;
    for (genvar i = 0; i < INPUTS; i++) begin : take
      assign own_in[i*PART+:PART] = in[i*WIDTH+p*PART+:PART];
    end
    bmst_copy #(OUTPUTS * INPUTS) copy (clock, chosen, own_choice);
    bmst_crossbar #(PART, INPUTS, OUTPUTS) crossbar (clock, own_choice, own_in, own_out);
    for (genvar o = 0; o < OUTPUTS; o++) begin : give
      assign out[o*WIDTH+p*PART+:PART] = own_out[o*PART+:PART];
    end
  end
endmodule
