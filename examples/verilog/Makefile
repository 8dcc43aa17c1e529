# `test` exports vectors at two word lengths, and runs each unit on them under Icarus Verilog.
# `cells` synthesises each unit for the iCE40 with yosys, and prints what it takes.
BMST ?= cargo run --quiet --release --manifest-path ../../Cargo.toml --
BUILD ?= ../../target/verilog
VECTORS ?= 100000
UNITS := check_node butterfly_siso max_log_siso

# For each set: the options of `bmst vectors`, and the same as Verilog parameters.
long_options := --code 8,4 --siso butterfly --scale 4 --tune short_box_plus=1
long_parameters := K=4 TOTAL_BITS=8 MESSAGE_BITS=8 SCALE_QUARTERS=16 SHORT_BOX_PLUS=1
short_options := --code 8,3 --siso butterfly --total-bits 6 --message-bits 5 --channel-bits 4 \
	--scale 2.5 --tune short_box_plus=0
short_parameters := K=3 TOTAL_BITS=6 MESSAGE_BITS=5 SCALE_QUARTERS=10 SHORT_BOX_PLUS=0
default_options := --code 8,4
default_parameters := MAX_LOG=1
narrow_options := --code 8,4 --total-bits 6 --scale 2
narrow_parameters := MAX_LOG=1 TOTAL_BITS=6 MESSAGE_BITS=6 SCALE_QUARTERS=8

.PHONY: test cells
test: $(foreach set,long short,$(foreach unit,siso0 check2 check4,test-$(set)-$(unit))) \
	test-default-siso0 test-narrow-siso0
cells: $(foreach bits,8 6,$(foreach unit,$(UNITS),cells-$(bits)-$(unit)))

.PRECIOUS: $(BUILD)/%/manifest.json
$(BUILD)/%/manifest.json: Makefile
	$(BMST) vectors $($*_options) --memory 3 --blocks 32 --length 1 --ebn0 3 --units $(VECTORS) $(@D)

set = $(word 1,$(subst -, ,$*))
unit = $(word 2,$(subst -, ,$*))
.SECONDEXPANSION:
test-%: $(BUILD)/$$(set)/manifest.json
	iverilog -g2005-sv -o $(BUILD)/$*.vvp $(addprefix -Punit_bench.,$($(set)_parameters) \
		VECTORS=$(VECTORS) DEGREE=$(subst siso,,$(subst check,,$(unit)))) unit_bench.v $(UNITS:=.v)
	vvp -n $(BUILD)/$*.vvp +stimulus=$(BUILD)/$(set)/$(unit)_stimulus.hex \
		+response=$(BUILD)/$(set)/$(unit)_response.hex

quarters_8 := 16
quarters_6 := 8
cells-%:
	@mkdir -p $(BUILD)
	@yosys -q -p "read_verilog -sv -defer $(unit).v; hierarchy -top $(unit) -chparam TOTAL_BITS $(set) \
		-chparam MESSAGE_BITS $(set) -chparam SCALE_QUARTERS $(quarters_$(set)); synth_ice40; \
		check -assert; tee -q -o $(BUILD)/$*.cells stat"
	@echo $(unit), $(set) bits: $$(grep SB_ $(BUILD)/$*.cells)
