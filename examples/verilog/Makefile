# Exports vectors at two word lengths, and runs both units on them under Icarus Verilog.
BMST ?= cargo run --quiet --release --manifest-path ../../Cargo.toml --
BUILD ?= ../../target/verilog
VECTORS ?= 100000
SOURCES := unit_bench.v check_node.v butterfly_siso.v

# For each set: the options of `bmst vectors`, and the same as Verilog parameters.
long_options := --code 8,4 --scale 4 --tune short_box_plus=1
long_parameters := K=4 TOTAL_BITS=8 MESSAGE_BITS=8 SCALE_QUARTERS=16 SHORT_BOX_PLUS=1
short_options := --code 8,3 --total-bits 6 --message-bits 5 --channel-bits 4 --scale 2.5 \
	--tune short_box_plus=0
short_parameters := K=3 TOTAL_BITS=6 MESSAGE_BITS=5 SCALE_QUARTERS=10 SHORT_BOX_PLUS=0

.PHONY: test
test: $(foreach set,long short,$(foreach unit,siso0 check2 check4,test-$(set)-$(unit)))

.PRECIOUS: $(BUILD)/%/manifest.json
$(BUILD)/%/manifest.json: Makefile
	$(BMST) vectors $($*_options) --siso butterfly --memory 3 --blocks 32 --length 1 --ebn0 3 \
		--units $(VECTORS) $(@D)

set = $(word 1,$(subst -, ,$*))
unit = $(word 2,$(subst -, ,$*))
test-%: $(BUILD)/long/manifest.json $(BUILD)/short/manifest.json
	iverilog -g2005-sv -o $(BUILD)/$*.vvp $(addprefix -Punit_bench.,$($(set)_parameters) \
		VECTORS=$(VECTORS) DEGREE=$(subst siso,,$(subst check,,$(unit)))) $(SOURCES)
	vvp -n $(BUILD)/$*.vvp +stimulus=$(BUILD)/$(set)/$(unit)_stimulus.hex \
		+response=$(BUILD)/$(set)/$(unit)_response.hex
