# make check SET=FOLDER    builds the core for that golden set, and fails unless it matches
# make fit [SET=FOLDER]    synthesises, places and routes the decoder for an ECP5-85, and prints what it takes
# make xilinx [SET=FOLDER] synthesises it for a Xilinx 7 part, and prints its cells
# make lint                holds all four tops to all of Verilator's warnings
# make icarus              compiles them with Icarus Verilog 13
# A relative FOLDER is looked for here, and then one level up. README.md has the variables.
SHELL := bash
.SHELLFLAGS := -o pipefail -c
# In bmst's own checkout the program is built from source. A copy of this folder takes the installed one.
ifneq ($(wildcard ../src/bin/bmst/rom.rs),)
BMST ?= cargo run --quiet --release --manifest-path ../Cargo.toml --
BUILD ?= ../target/rtl
endif
BMST ?= bmst
BUILD ?= build
IVERILOG ?= iverilog
LANES ?= 16
# A bit for each K to build. If it is empty, the set's own are built.
RATES ?=
OPTIMISE ?= -O1
YOSYS ?= yosys
NEXTPNR ?= nextpnr-ecp5
# The clock that the router must reach. If it cannot, it tries for most of an hour.
MHZ ?= 105
ECP5 := --85k --package CABGA756 --speed 8 --timing-allow-fail --lpf-allow-unconstrained -q
# What `fit` and `xilinx` synthesise, and the design that they take without a set.
TOP ?= bmst_multirate_decoder
DESIGN := --outer --blocks 1024 --memory 4 --outer-after --program "$(shell cat program.txt)"

SOURCES := $(abspath $(shell grep -v '^+' files.f))
INCLUDES := $(addprefix -I,$(abspath $(shell sed -n 's/^+incdir+//p' files.f)))
SET_PATH = $(abspath $(firstword $(wildcard $(SET) ../$(SET)) $(SET)))
VERILATOR := verilator -Wall $(INCLUDES) $(SOURCES)
# Each parameter as NAME=VALUE, after the given prefix.
parameters = $$(sed 's/^/$(1)/' parameters.txt | xargs)
# Yosys reads the sources, and gives the top its parameters.
READ = read_verilog -sv $(INCLUDES) $(SOURCES); chparam $$(sed 's/^/-set /; s/=/ /' $(TOP).txt | xargs) $(TOP)

.PHONY: check bench roms fit xilinx lint icarus
check: bench
	cd $(BUILD) && ./bench check $(SET_PATH)

roms:
	@test -n "$(SET)" || { echo "error: name a golden set, as in SET=golden" >&2; exit 2; }
	$(BMST) rom --lanes $(LANES) $(SET_PATH) $(BUILD)
	@test -z "$(RATES)" || sed -i -E 's/^(PARITY|RATES)=.*/RATES=$(RATES)/' $(BUILD)/{parameters,bmst_multirate_*}.txt

bench: roms
	@cd $(BUILD) && rm -f objects/{V*,bench.o} && $(VERILATOR) --output-split 0 --cc --exe --build -j 0 --x-initial unique --Mdir objects -o ../bench \
		-CFLAGS "-std=c++17 -Wall $(call parameters,-D)" -MAKEFLAGS "-s OPT_FAST=$(OPTIMISE) VM_PARALLEL_BUILDS=0" $(call parameters,-G) \
		$$(sed -n 's/^PARITY=.*/-DRATE_ONE_HALF/p' parameters.txt) --top-module bmst_bench $(abspath bench/bmst_bench.sv bench/bench.cpp) >build.log

lint:
	for top in bmst_{,multirate_}{de,en}coder; do verilator --lint-only -Wall -F files.f --top-module $$top || exit; done

icarus:
	for top in bmst_{,multirate_}{de,en}coder; do $(IVERILOG) -g2012 -t null -f files.f -s $$top || exit; done

ifeq ($(SET),)
fit xilinx:
	$(BMST) vectors $(DESIGN) --ebn0 1.5 --length 8 $(BUILD)/set
	$(MAKE) $@ SET=$(abspath $(BUILD))/set RATES=$(or $(RATES),254)
else
fit: bench
	cd $(BUILD) && ./bench check $(SET_PATH) | tee check.log
	cd $(BUILD) && $(YOSYS) -q -l yosys.log -p "$(READ); synth_ecp5 -nowidelut -top $(TOP) -json core.json"
	./floorplan.py $(BUILD)/core.json
	cd $(BUILD) && $(NEXTPNR) $(ECP5) --freq 130 --placer static --no-route --json core.json --write placed.json -l place.log
	@# The placer aims higher than the router can reach, and its stored settings would override the router's.
	sed -i -E '/^ {8}"(router|target_freq)": /d' $(BUILD)/placed.json
	cd $(BUILD) && $(NEXTPNR) $(ECP5) --freq $(MHZ) --no-pack --no-place --router router2 --tmg-ripup --json placed.json -l route.log
	@cd $(BUILD) && awk '/at most/ { clocks = $$(NF-5); bits = $$(NF-2) } /TRELLIS_COMB:/ { luts = $$3 + 0 } \
		/TRELLIS_FF:/ { flops = $$3 + 0 } /DP16KD:/ { rams = $$3 + 0 } /Max frequency/ { mhz = $$7 } \
		END { printf "%d LUTs, %d flip-flops, %d block RAMs, %.1f MHz, %.1f Mbit/s\n", luts, flops, rams, mhz, mhz * bits / clocks }' \
		check.log route.log

xilinx: roms
	cd $(BUILD) && $(YOSYS) -q -l yosys.log -p "$(READ); synth_xilinx -flatten -noiopad -top $(TOP); tee -o cells.log stat -tech xilinx"
	@tac $(BUILD)/cells.log | sed -n '1,/^===/p' | tac | grep -E 'LUT|FD|RAM|SRL|DSP|LCs'
endif
