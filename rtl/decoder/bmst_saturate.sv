`default_nettype none

// `sat` of the specification: a signed word in as many bits, or fewer.
module bmst_saturate #(
    parameter int FROM = 9,
    parameter int TO   = 8
) (
    input  wire [FROM-1:0] in,
    output logic [  TO-1:0] out
);
  wire fits = in[FROM-1:TO-1] == {(FROM - TO + 1) {in[FROM-1]}};
  assign out = fits ? in[TO-1:0] : {in[FROM-1], {(TO - 1) {!in[FROM-1]}}};
endmodule

`default_nettype wire
