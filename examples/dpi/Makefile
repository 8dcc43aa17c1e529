# Builds the test bench with Verilator, and runs it on a golden set.
ROOT := $(abspath ../..)
BUILD ?= $(ROOT)/target/dpi
LIBRARIES ?= $(ROOT)/target/release

.PHONY: test
test: $(LIBRARIES)/libbmst_c.a
	verilator --binary -Wall --Mdir $(BUILD) decoder_bench.sv $(abspath bmst_dpi.cpp $<) \
		-CFLAGS -I$(ROOT)/capi/include -LDFLAGS "-lpthread -ldl"
	$(BUILD)/Vdecoder_bench +set=$(ROOT)/fixtures/golden/rate-half

$(ROOT)/target/release/libbmst_c.a:
	cargo build --release --manifest-path $(ROOT)/capi/Cargo.toml
