// Holds a unit to the vectors of `bmst vectors --units`. DEGREE 0 tests a SISO.
// Run it with +stimulus=FILE +response=FILE.
module unit_bench;
  parameter DEGREE = 6;
  parameter VECTORS = 1000;
  parameter K = 4;
  parameter MAX_LOG = 0;
  parameter TOTAL_BITS = 8;
  parameter MESSAGE_BITS = 8;
  parameter SCALE_QUARTERS = 16;
  parameter SHORT_BOX_PLUS = 1;

  localparam PORTS = DEGREE == 0 ? 8 : DEGREE;
  localparam FIRST = DEGREE == 0 ? 0 : 1;
  localparam WIDTH = FIRST + 2 * PORTS;

  reg [TOTAL_BITS-1:0] stimulus[0:VECTORS*WIDTH-1], response[0:VECTORS*2*PORTS-1];
  reg [TOTAL_BITS-1:0] channel, actual, expected;
  reg [2*PORTS*TOTAL_BITS-1:0] gathered, given;
  wire [2*PORTS*TOTAL_BITS-1:0] computed;
  reg clock = 0, start = 0;
  wire done;

  localparam HALF = PORTS * TOTAL_BITS;
  generate
    if (DEGREE == 0 && MAX_LOG != 0) begin
      max_log_siso #(.TOTAL_BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS),
                     .SCALE_QUARTERS(SCALE_QUARTERS))
          unit (given[0+:HALF], given[HALF+:HALF], computed[0+:HALF], computed[HALF+:HALF]);
      assign done = 1;
    end else if (DEGREE == 0)
      butterfly_siso #(.K(K), .TOTAL_BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS),
                       .SCALE_QUARTERS(SCALE_QUARTERS))
          unit (clock, start, given[0+:HALF], given[HALF+:HALF], computed[0+:HALF],
                computed[HALF+:HALF], done);
    else begin
      check_node #(.DEGREE(DEGREE), .TOTAL_BITS(TOTAL_BITS), .MESSAGE_BITS(MESSAGE_BITS),
                   .SCALE_QUARTERS(SCALE_QUARTERS), .SHORT_BOX_PLUS(SHORT_BOX_PLUS))
          unit (channel, given[0+:HALF], given[HALF+:HALF], computed[0+:HALF], computed[HALF+:HALF]);
      assign done = 1;
    end
  endgenerate

  task tick;
    begin
      #1 clock = 1;
      #1 clock = 0;
    end
  endtask

  reg [8*1024-1:0] path;
  integer vector, word;
  initial begin
    if (!$value$plusargs("stimulus=%s", path)) $fatal(1, "give +stimulus=FILE");
    $readmemh(path, stimulus);
    if (!$value$plusargs("response=%s", path)) $fatal(1, "give +response=FILE");
    $readmemh(path, response);
    for (vector = 0; vector < VECTORS; vector = vector + 1) begin
      for (word = 0; word < 2 * PORTS; word = word + 1)
        gathered[word*TOTAL_BITS+:TOTAL_BITS] = stimulus[vector*WIDTH+FIRST+word];
      {channel, given, start} = {stimulus[vector*WIDTH], gathered, 1'b1};
      tick;
      start = 0;
      while (!done) tick;
      for (word = 0; word < 2 * PORTS; word = word + 1) begin
        actual   = computed[word*TOTAL_BITS+:TOTAL_BITS];
        expected = response[vector*2*PORTS+word];
        if (actual !== expected || ^expected === 1'bx)
          $fatal(1, "vector %0d, word %0d: expected %h, actual %h", vector, word, expected, actual);
      end
    end
    $display("%m: %0d vectors match (degree %0d, %0d-bit totals)", VECTORS, DEGREE, TOTAL_BITS);
    $finish;
  end
endmodule
