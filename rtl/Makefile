# make check SET=FOLDER    builds the core for that golden set, and fails unless it matches
# make fit [SET=FOLDER]    synthesises, places and routes it for an ECP5-85, and prints what it takes
# make lint                holds both ends to all of Verilator's warnings
# A relative FOLDER is looked for here, and then one level up. docs/hardware.md has the rest.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
BMST ?= cargo run --quiet --release --manifest-path ../Cargo.toml --
BUILD ?= ../target/rtl
LANES ?= 16
OPTIMISE ?= -O1
UNITS ?= ../examples/verilog
YOSYS ?= yosys
NEXTPNR ?= nextpnr-ecp5
# The clock that the router works toward.
MHZ ?= 130
# The design that `fit` takes without a set.
DESIGN := --outer --blocks 1024 --memory 4 --outer-after --max-updates 22

FOLDERS := $(abspath common decoder outer encoder $(UNITS))
SOURCES := $(abspath $(wildcard common/*.sv decoder/*.sv outer/*.sv))
SET_PATH = $(abspath $(firstword $(wildcard $(SET) ../$(SET)) $(SET)))
VERILATOR := verilator -Wall $(addprefix -I,$(FOLDERS))
# Each parameter as NAME=VALUE, after the given prefix.
parameters = $$(sed 's/^/$(1)/' parameters.txt)

.PHONY: check bench fit lint
check: bench
	cd $(BUILD) && ./bench check $(SET_PATH)

bench:
	@test -n "$(SET)" || { echo "error: name a golden set, as in SET=golden" >&2; exit 2; }
	$(BMST) rom --lanes $(LANES) $(SET_PATH) $(BUILD)
	@cd $(BUILD) && rm -f objects/{V*,bench.o} && $(VERILATOR) --output-split 0 --cc --exe --build -j 0 --x-initial unique --Mdir objects -o ../bench \
		-CFLAGS "-Wall $$(sed 's/^/-D/' parameters.txt | xargs)" -MAKEFLAGS "-s OPT_FAST=$(OPTIMISE) VM_PARALLEL_BUILDS=0" $(call parameters,-G) \
		$(abspath bench/bmst_bench.sv bench/bench.cpp) >build.log

lint:
	$(VERILATOR) --lint-only decoder/bmst_decoder.sv
	$(VERILATOR) --lint-only encoder/bmst_encoder.sv
	$(VERILATOR) --lint-only ../tests/release/0.2.0/ports.sv

ifeq ($(SET),)
fit:
	$(BMST) vectors $(DESIGN) --ebn0 1.45 --length 8 $(BUILD)/set
	$(MAKE) fit SET=$(abspath $(BUILD))/set
else
fit: bench
	cd $(BUILD) && ./bench check $(SET_PATH) | tee check.log
	cd $(BUILD) && $(YOSYS) -q -l yosys.log -p "read_verilog -sv $(addprefix -I,$(FOLDERS)) $(SOURCES); \
		chparam $$(sed 's/^/-set /; s/=/ /' parameters.txt | xargs) bmst_decoder; \
		synth_ecp5 -nowidelut -top bmst_decoder -json core.json"
	./floorplan.py $(BUILD)/core.json
	cd $(BUILD) && $(NEXTPNR) --85k --package CABGA756 --speed 8 --freq $(MHZ) --timing-allow-fail \
		--placer static --router router2 --tmg-ripup --lpf-allow-unconstrained --json core.json -q -l route.log
	@cd $(BUILD) && awk '/at most/ { clocks = $$(NF-5); bits = $$(NF-2) } /TRELLIS_COMB:/ { luts = $$3 + 0 } \
		/TRELLIS_FF:/ { flops = $$3 + 0 } /DP16KD:/ { rams = $$3 + 0 } /Max frequency/ { mhz = $$7 } \
		END { printf "%d LUTs, %d flip-flops, %d block RAMs, %.1f MHz, %.1f Mbit/s\n", luts, flops, rams, mhz, mhz * bits / clocks }' \
		check.log route.log
endif
