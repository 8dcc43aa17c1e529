// Calls the decoder as a reference model, on the golden set given by +set=DIR.
// In your own bench, compare bmst_dpi_bit with your RTL's output in place of decisions.hex.
module decoder_bench;
  import "DPI-C" function int bmst_dpi_open(input string code, input int blocks, memory,
                                            output chandle decoder);
  import "DPI-C" function int bmst_dpi_push(input chandle decoder, input byte llrs[]);
  import "DPI-C" function int bmst_dpi_finish(input chandle decoder);
  import "DPI-C" function int bmst_dpi_bit(input chandle decoder, input int index);
  import "DPI-C" function void bmst_dpi_close(input chandle decoder);

  localparam int Blocks = 64, Memory = 3, Length = 8;
  localparam int InfoBits = 4 * Blocks, CodeBits = 8 * Blocks;

  byte llrs[(Length+Memory)*CodeBits], sub_block[CodeBits];
  logic decisions[Length*InfoBits];
  chandle decoder;
  string set;
  int decided = 0, result;

  task automatic compare();
    if (result < 0) $fatal(1, "the decoder returned error %0d", result);
    if (result == 0) return;
    for (int i = 0; i < InfoBits; i++)
      if (bmst_dpi_bit(decoder, i) != int'(decisions[decided*InfoBits+i]))
        $fatal(1, "sub-block %0d differs at bit %0d", decided, i);
    decided++;
  endtask

  initial begin
    if (!$value$plusargs("set=%s", set)) $fatal(1, "give +set=DIR");
    $readmemh({set, "/llrs.hex"}, llrs);
    $readmemh({set, "/decisions.hex"}, decisions);
    result = bmst_dpi_open("8,4", Blocks, Memory, decoder);
    compare();
    for (int t = 0; t < Length + Memory; t++) begin
      foreach (sub_block[i]) sub_block[i] = llrs[t*CodeBits+i];
      result = bmst_dpi_push(decoder, sub_block);
      compare();
    end
    do begin
      result = bmst_dpi_finish(decoder);
      compare();
    end while (result == 1);
    bmst_dpi_close(decoder);
    if (decided != Length) $fatal(1, "%0d of %0d sub-blocks came out", decided, Length);
    $display("%0d sub-blocks match through DPI-C", decided);
    $finish;
  end
endmodule
