# Builds the example against the static and the shared library, and runs both.
ROOT := ../..
BUILD ?= $(ROOT)/target/c
LIBRARIES ?= $(ROOT)/target/release
CFLAGS := -std=c99 -O1 -g -Wall -Wextra -Werror -pedantic -I$(ROOT)/capi/include

.PHONY: test
test: $(BUILD)/static $(BUILD)/shared
	$(RUNNER) $(BUILD)/static $(ROOT)/fixtures/golden/rate-half
	LD_LIBRARY_PATH=$(LIBRARIES) $(RUNNER) $(BUILD)/shared $(ROOT)/fixtures/golden/rate-half

$(BUILD)/static: decode_golden.c $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) $^ -lpthread -ldl -lm -o $@

$(BUILD)/shared: decode_golden.c $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) $< -L$(LIBRARIES) -lbmst_c -o $@

$(ROOT)/target/release/libbmst_c.a:
	cargo build --release --manifest-path $(ROOT)/capi/Cargo.toml
