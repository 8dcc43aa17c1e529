/* The board has more. These sizes make the linker hold the example to its budget. */
MEMORY
{
  FLASH : ORIGIN = 0x00000000, LENGTH = 88K
  RAM : ORIGIN = 0x20000000, LENGTH = 64K
}
