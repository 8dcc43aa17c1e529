// What a step does. The first five are a program's letters, as `bmst rom` numbers them.
// verilator lint_off UNUSEDPARAM
localparam logic [2:0] CODE = 0, CHECK = 1, MIN_SUM = 2, NEWEST = 3, OLDEST = 4, DECIDE = 5, CLEAR = 6;
// verilator lint_on UNUSEDPARAM
