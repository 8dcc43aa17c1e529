# make             builds both examples for this computer, and runs them
# make cortex-m4   builds the modem as firmware, and runs it under QEMU
ROOT := ../../..
BUILD ?= $(ROOT)/target/c
LIBRARIES ?= $(ROOT)/target/release
CHIP := thumbv7em-none-eabihf
CHIP_LIBRARY ?= $(ROOT)/target/$(CHIP)/freestanding/libbmst_c.a
CFLAGS := -std=c99 -Os -g -Wall -Wextra -Werror -pedantic -I$(ROOT)/capi/include

.PHONY: host cortex-m4
host: $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) modem.c host.c $< -lpthread -ldl -lm -o $(BUILD)/modem
	$(CC) $(CFLAGS) two_cores.c $< -lpthread -ldl -lm -o $(BUILD)/two_cores
	$(RUNNER) $(BUILD)/modem
	$(RUNNER) $(BUILD)/two_cores

cortex-m4: $(CHIP_LIBRARY)
	mkdir -p $(BUILD)
	arm-none-eabi-gcc $(CFLAGS) -mcpu=cortex-m4 -mfloat-abi=hard --specs=nano.specs -nostartfiles -Tcortex_m4.ld \
		-Wl,--gc-sections,--print-memory-usage,-z,noexecstack,--no-enum-size-warning modem.c cortex_m4.c $< -o $(BUILD)/modem.elf
	! arm-none-eabi-nm $(BUILD)/modem.elf | grep -E 'malloc|sbrk|__rust_alloc'
	qemu-system-arm -M mps2-an386 -nographic -semihosting-config enable=on,target=native -kernel $(BUILD)/modem.elf </dev/null

$(ROOT)/target/release/libbmst_c.a:
	cargo build --release --manifest-path $(ROOT)/capi/Cargo.toml

$(ROOT)/target/$(CHIP)/freestanding/libbmst_c.a:
	cargo rustc --manifest-path $(ROOT)/capi/Cargo.toml --profile freestanding --no-default-features --crate-type staticlib --target $(CHIP)
