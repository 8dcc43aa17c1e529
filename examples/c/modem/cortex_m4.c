// A bare Cortex-M4: its start-up, and output through a debugger or an emulator.

#include "board.h"
#include <stdint.h>
#include <string.h>

// cortex_m4.ld places these.
extern uint8_t data_image[], data_start[], data_end[], zeros_start[], zeros_end[], stack_top[];
int main(void);

static void semihost(uintptr_t operation, uintptr_t argument) {
    register uintptr_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) { semihost(0x04, (uintptr_t)text); }

void board_exit(int status) {
    for (;;) semihost(0x18, status == 0 ? 0x20026 : 0x20023);
}

static void fault(void) { board_exit(3); }

void reset(void) {
    // Compilers for this target may use the FPU's registers even for integers.
    *(volatile uint32_t *)0xE000ED88 = 0xF << 20;
    __asm__ volatile("dsb; isb");
    memcpy(data_start, data_image, (size_t)(data_end - data_start));
    memset(zeros_start, 0, (size_t)(zeros_end - zeros_start));
    board_exit(main());
}

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};
