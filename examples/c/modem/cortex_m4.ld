/* The board has more. These sizes make the linker hold the example to its budget. */
MEMORY
{
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 128000
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 256000
}

ENTRY(reset)

SECTIONS
{
  .text : { KEEP(*(.vectors)) *(.text* .rodata*) } > FLASH
  /* The stack lies lowest, so that an overflow is a fault and destroys nothing. */
  .stack (NOLOAD) : { . += 16K; stack_top = .; } > RAM
  .data : { data_start = .; *(.data*) data_end = .; } > RAM AT > FLASH
  data_image = LOADADDR(.data);
  .bss (NOLOAD) : { zeros_start = .; *(.bss* COMMON) zeros_end = .; } > RAM
  /DISCARD/ : { *(.ARM.exidx*) }
}
