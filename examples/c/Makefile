# Builds the examples against the static and the shared library, and runs them.
ROOT := ../..
BUILD ?= $(ROOT)/target/c
LIBRARIES ?= $(ROOT)/target/release
CFLAGS := -std=c99 -O1 -g -Wall -Wextra -Werror -pedantic -I$(ROOT)/capi/include

.PHONY: test
test: $(BUILD)/static $(BUILD)/shared $(BUILD)/decode_file $(LIBRARIES)/bmst
	$(LIBRARIES)/bmst encode Makefile - | $(LIBRARIES)/bmst channel --ebn0 2 - $(BUILD)/llrs
	$(RUNNER) $(BUILD)/decode_file <$(BUILD)/llrs >$(BUILD)/copy
	cmp Makefile $(BUILD)/copy
	$(RUNNER) $(BUILD)/static $(ROOT)/fixtures/golden/rate-half
	LD_LIBRARY_PATH=$(LIBRARIES) $(RUNNER) $(BUILD)/shared $(ROOT)/fixtures/golden/rate-half

$(BUILD)/static: decode_golden.c $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) $^ -lpthread -ldl -lm -o $@

$(BUILD)/decode_file: decode_file.c $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) $^ -lpthread -ldl -lm -o $@

$(BUILD)/shared: decode_golden.c $(LIBRARIES)/libbmst_c.a
	mkdir -p $(BUILD)
	$(CC) $(CFLAGS) $< -L$(LIBRARIES) -lbmst_c -o $@

$(ROOT)/target/release/libbmst_c.a:
	cargo build --release --manifest-path $(ROOT)/capi/Cargo.toml

$(ROOT)/target/release/bmst:
	cargo build --release --manifest-path $(ROOT)/Cargo.toml
