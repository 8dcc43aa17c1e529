SECTIONS {
  .boot 0x7c00 : { KEEP(*(.boot)) }
  .payload 0x400000 : { *(.text*) *(.rodata*) *(.data*) *(.got*) *(.bss*) }
  payload_end = .;
  /DISCARD/ : { *(.eh_frame*) *(.note*) *(.gcc_except*) }
}
