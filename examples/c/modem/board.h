// All that the modem needs of its board. host.c and cortex_m4.c each provide it.

#ifndef BOARD_H
#define BOARD_H

void board_print(const char *text);
void board_exit(int status);

#endif
