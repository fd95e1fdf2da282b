# From Rust to a bitstream, and every check on the way. `make help` lists the targets, and
# docs/building.md explains them.

BOARD ?= 7.0
PROFILE ?= cube
SEED ?= 1
RX_DELAY ?= 50
TOOLCHAIN ?= pinned
CABLE ?= ft232
CARGO ?= cargo
OPENFPGALOADER ?= openFPGALoader
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

BOARDS := 6.1 7.0 8.x
PROFILES := cube wall quad

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: FORCE help tools fpga-tools simulator lint-tools load flash test lint clean
.PHONY: ledfx-tools lint-api bench-host audit test-slow test-guide test-lockstep test-svf test-update matrix dist

lower = $(shell echo '$(subst ',,$1)' | tr '[:upper:]' '[:lower:]')

# $(call holds,VARIABLE,values) is empty unless the variable holds one of the values, in any case.
holds = $(and $(filter 1,$(words $($1))),$(filter $2,$(call lower,$($1))))
one-of = $(if $(call holds,$1,$2),,$(error $1=$($1) is not known. Choose one of: $2))
$(call one-of,BOARD,6.1 7.0 8.0 8.2 8.x)
$(call one-of,PROFILE,$(PROFILES))
$(call one-of,TOOLCHAIN,pinned system)
$(if $(call holds,RX_DELAY,$(shell seq 0 127)),,\
	$(error RX_DELAY=$(RX_DELAY) is no receive delay. Give 0 to 127, in steps of 25 ps))
override PROFILE := $(call lower,$(PROFILE))
override TOOLCHAIN := $(call lower,$(TOOLCHAIN))

REVISION := $(patsubst 8.%,8.x,$(BOARD))
PACKAGE := $(if $(filter 6.1,$(REVISION)),CABGA381,CABGA256)
# The FPGA's own names for the clock inputs on the balls of both jacks' rx_clk.
RX_CLK_INPUTS := $(if $(filter 8.x,$(REVISION)),PCLKT71,PCLKT60) PCLKT30
USES_SDRAM := $(filter wall,$(PROFILE))
NAME := glow75-$(REVISION)-$(PROFILE)
BUILD := build
ROUTED := $(BUILD)/seed-$(SEED)

# Chosen by --bin and not by --package, all programs share one build of their dependencies.
GATEWARE := $(CARGO) run --quiet --bin glow75-gateware --
FLOW := $(CARGO) run --quiet --bin glow75-flow --

help: ## List the targets
	@awk -F ':.* ## ' '/^[a-z][^ ]*:.* ## / { printf "  make %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@echo "Choose with BOARD=6.1|7.0|8.0|8.2 (now $(BOARD)) and PROFILE=cube|wall|quad (now $(PROFILE))."

# Tools

ifeq ($(TOOLCHAIN),pinned)
BIN := "$(CURDIR)/.tools/bin"/
LEDFX := "$(CURDIR)/.tools/ledfx/bin"/
FETCH := scripts/fetch-tools
else
FETCH := :
export VERILATOR ?= verilator
export ECPPACK ?= ecppack
endif

fpga-tools:
	@$(FETCH) fpga
simulator:
	@$(FETCH) verilator
lint-tools:
	@$(FETCH) lint
ledfx-tools:
	@$(FETCH) ledfx

# Bitstreams

# Keeps the target's time when $@.new is no different, so that nothing after it is made again.
update = if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/top.v: FORCE
	@mkdir -p $(@D)
	@$(GATEWARE) --board $(REVISION) --profile $(PROFILE) --rx-delay $(RX_DELAY) --output $@.new
	@$(update)

$(BUILD)/top.lpf: FORCE
	@mkdir -p $(@D)
	@cat constraints/$(REVISION).lpf $(if $(USES_SDRAM),constraints/$(REVISION)-sdram.lpf) > $@.new
	@$(update)

# The tools run inside $(BUILD): file names end up in cell names, which steer placement.
# -noautowire makes an error of a Rust constant that rust-hdl has emitted as an undeclared wire.
# -no-rw-check: only a direct pixel can be read as it is written, and it is read again at once.
# Crossings stay apart until the end, so that no logic merges into them and the audit can find them.
# A carry chain costs four LUTs to enter and leave, so short sums, and counters of up to 12 bits,
# are made of plain LUTs. That, and ABC's longer script, let the wall fit.
SHORT_SUMS := t:$$alu r:Y_WIDTH<=8 r:Y_WIDTH<=12 r:A_WIDTH<=2 r:B_WIDTH<=2 %u %i %u %i
SYNTH := synth_ecp5 -no-rw-check -cmp2softlogic -top top
SYNTHESIS := read_verilog -noautowire top.v; setattr -mod -set keep_hierarchy 1 *_crossing; \
	scratchpad -copy abc9.script.flow3mfs abc9.script; \
	$(SYNTH) -run :map_gates; techmap $(SHORT_SUMS); $(SYNTH) -run map_gates:; \
	setattr -mod -unset keep_hierarchy; flatten; delete t:*scopeinfo; write_json top.json.new

# --freq applies only to a clock without a constraint, and `flow check` knows one by that rate.
PLACEMENT := --25k --speed 6 --package $(PACKAGE) --freq 1 --json top.json --lpf top.lpf

# A row of LEDs can be lit until the FPGA has loaded, so both options hasten that.
PACKING := --compress --freq 9.7

$(BUILD)/recipe: FORCE
	@mkdir -p $(@D)
	@echo '$(TOOLCHAIN) $(SYNTHESIS) $(PLACEMENT) $(PACKING)' | cat - scripts/pins/fpga.txt > $@.new
	@$(update)

$(BUILD)/top.json: $(BUILD)/top.v $(BUILD)/recipe | fpga-tools
	@echo "Synthesising $(NAME); the log is $(BUILD)/yosys.log"
	@cd $(BUILD) && $(BIN)yosys -q -l yosys.log -p '$(SYNTHESIS)'
	@mv $@.new $@

audit: $(BUILD)/top.json ## Check the netlist's clock crossings and I/O registers
	@$(FLOW) audit $< $(if $(filter 8.x,$(REVISION)),,--bare-pin 'j4[3]')
	@echo "$(NAME): signals change clocks only in crossings; RGMII, HUB75 and SDRAM have I/O registers"

.PRECIOUS: $(BUILD)/seed-%/top.bit
$(BUILD)/seed-%/top.bit: $(BUILD)/top.json $(BUILD)/top.lpf
	@rm -rf $(@D) && mkdir $(@D)
	@echo "Placing and routing $(NAME), which takes minutes; the log is $(@D)/nextpnr.log"
	@cd $(BUILD) && $(BIN)nextpnr-ecp5 $(PLACEMENT) --seed $* --quiet --log seed-$*/nextpnr.log \
		--report seed-$*/report.json --textcfg seed-$*/top.config
	@$(FLOW) check $(@D)/report.json --routing $(@D)/top.config $(addprefix --rx-clk-input ,$(RX_CLK_INPUTS))
	@cd $(@D) && $(BIN)ecppack $(PACKING) top.config --bit top.bit.new --svf top.svf
	@$(FLOW) check-boot-rate $@.new
	@$(FLOW) label $@.new --board $(REVISION) --profile $(PROFILE) --verilog $(BUILD)/top.v
	@mv $@.new $@

$(ROUTED)/flash.svf: $(ROUTED)/top.bit FORCE
	@$(FLOW) flash-svf $< --output $@

# A file left from another board, profile or delay must not pass for this one's. Its named copy stays.
build/delivered: FORCE
	@mkdir -p $(@D)
	@echo $(NAME) $(RX_DELAY) > $@.new
	@cmp -s $@.new $@ || rm -f top.bit top.svf flash.svf
	@$(update)

# $(call summary,seed)
summary = $(FLOW) summary $(BUILD)/seed-$1/report.json --title \
	'glow75 for the 5A-75B revision $(REVISION), profile $(PROFILE), receive delay $(RX_DELAY), placer seed $1'

# $(call deliver,file,named copy) puts a file of this build at the root, and says what it is.
define deliver
	@cp $(ROUTED)/$1 $1
	@cp $1 $2
	@$(call summary,$(SEED))
	@echo "Wrote $1 and its copy $2"
endef

top.bit: build/delivered audit $(ROUTED)/top.bit FORCE ## Build the bitstream
	$(call deliver,top.bit,$(NAME).bit)

top.svf: build/delivered audit $(ROUTED)/top.bit FORCE ## Build an SVF that loads the FPGA until power-off
	$(call deliver,top.svf,$(NAME).svf)

flash.svf: build/delivered audit $(ROUTED)/flash.svf FORCE ## Build an SVF that writes the card's flash
	$(call deliver,flash.svf,$(NAME)-flash.svf)

# Every board and profile
#
# Each has its own folder in $(MATRIX), so an interrupted run goes on where it stopped.

MATRIX := build/matrix
VARIANTS := $(foreach board,$(BOARDS),$(addprefix $(board)-,$(PROFILES)))
DEFAULT_VARIANT := 7.0-cube
LIMITS := --max-lut-percent 85 \
	$(if $(filter $(DEFAULT_VARIANT),$(REVISION)-$(PROFILE)),--min-margin-percent 5)

# $(call variant,BOARD-PROFILE[-more]) gives the arguments of a make that builds it in its folder.
variant = --no-print-directory BUILD=$(MATRIX)/$1 SEED=1 \
	$(join BOARD= PROFILE=,$(wordlist 1,2,$(subst -, ,$1)))

judge-seed-%: audit $(BUILD)/seed-%/top.bit FORCE
	@$(call summary,$*)
	@$(FLOW) check $(BUILD)/seed-$*/report.json $(LIMITS)

matrix-%: FORCE
	@$(MAKE) $(call variant,$*) \
		$(addprefix judge-seed-,$(if $(filter $(DEFAULT_VARIANT),$*),1 2 3 4 5,1))

matrix: | fpga-tools ## Build every board and profile, the default with five seeds and twice over
	@$(MAKE) --no-print-directory --jobs=$(JOBS) --keep-going \
		matrix-$(DEFAULT_VARIANT) $(addprefix matrix-,$(filter-out $(DEFAULT_VARIANT),$(VARIANTS))) \
		matrix-$(DEFAULT_VARIANT)-again
	cmp $(MATRIX)/$(DEFAULT_VARIANT)/seed-1/top.bit $(MATRIX)/$(DEFAULT_VARIANT)-again/seed-1/top.bit
	@echo "Every build keeps its limits, and the default gives the same bitstream twice"

dist-%: FORCE
	@$(MAKE) $(call variant,$*) audit $(MATRIX)/$*/seed-1/flash.svf
	@cp $(MATRIX)/$*/seed-1/top.bit build/dist/glow75-$*.bit
	@cp $(MATRIX)/$*/seed-1/top.svf build/dist/glow75-$*.svf
	@cp $(MATRIX)/$*/seed-1/flash.svf build/dist/glow75-$*-flash.svf

dist: | fpga-tools ## Gather every bitstream and SVF in dist/, with checksums
	@rm -rf dist build/dist && mkdir -p build/dist
	@$(MAKE) --no-print-directory --jobs=$(JOBS) $(addprefix dist-,$(VARIANTS))
	@cp LICENSE-* build/dist
	@cd build/dist && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) glow75-* > SHA256SUMS
	@mv build/dist dist && ls dist

# Programming

ifneq ($(filter load flash,$(MAKECMDGOALS)),)
ifeq ($(origin BOARD),file)
$(error Name the revision that is printed on the card, as in `make $(MAKECMDGOALS) BOARD=8.2`. \
	No programmer can tell the revisions apart, and another's bitstream can damage the card)
endif
ifeq ($(shell command -v $(OPENFPGALOADER)),)
$(error $(OPENFPGALOADER) is not installed. Install it, or see docs/first-flash.md for other programmers)
endif
endif

define program
	@echo "Unplug the panels: while the FPGA is unconfigured, one row of LEDs can stay lit."
	@if [ -t 0 ]; then printf 'Press Enter to go on, or Ctrl-C to stop. ' && read -r _; fi
	$(OPENFPGALOADER) --cable $(CABLE) $(LOADER_FLAGS) $1
endef

load: top.bit ## Load the FPGA with openFPGALoader, until power-off; needs BOARD=
	$(call program,--write-sram $(NAME).bit)

# By SVF, since openFPGALoader's own writer drops a bitstream's header, and may erase a whole block
# for the JUMP record, which on 2 MiB would take the settings with it.
flash: top.bit flash.svf ## Write the card's flash with openFPGALoader; needs BOARD=
	$(call program,$(NAME)-flash.svf)

# Simulation

.PHONY: demo demo-web bench soak
PATTERN ?= globe
DURATION ?= 3
SERVE_FLAGS ?= --open
SIM := $(CARGO) run --quiet --bin glow75-sim --
SENDER := $(CARGO) run --quiet --bin glow75 --
DEMO_SOURCE := $(if $(VIDEO),play "$$VIDEO" --map same --fit cover,pattern $(PATTERN))

demo: | simulator ## Write a GIF of the simulated cube; VIDEO=clip.mp4 plays a file on it
	@mkdir -p $(BUILD)
	$(CARGO) build --bin glow75 --bin glow75-sim
	$(SIM) card --listen 127.0.75.75 --every-picture --view cube --gif $(BUILD)/demo.gif -- \
		$(SENDER) $(DEMO_SOURCE) --fps 10 --duration $(DURATION)
	@echo "Wrote $(BUILD)/demo.gif"

demo-web: | simulator ## Open the web page on the simulated cube; SERVE_FLAGS= goes to glow75 serve
	@mkdir -p $(BUILD) && rm -f $(BUILD)/light.png
	$(CARGO) build --bin glow75 --bin glow75-sim
	$(SIM) card --listen 127.0.75.76 --png $(BUILD)/light.png -- \
		$(SENDER) serve --simulated-light $(BUILD)/light.png $(SERVE_FLAGS)

bench: | simulator ## Measure the gateware in simulation, for docs/figures.md; TABLES= picks some
	@$(SIM) bench $(TABLES)

soak: | simulator ## Send a million random frames to the simulated card; SEED= varies them
	SEED=$(SEED) $(CARGO) test --test card -- --ignored --nocapture soak

# Checks

test: | simulator fpga-tools ## Run every quick test
	$(CARGO) test --workspace

test-slow: | simulator ledfx-tools ## Run the whole-card tests that take up to a minute each
	$(CARGO) test --test card -- --ignored --skip soak --skip netlist --skip so_do_those_of_the_wall
	$(CARGO) build --bin glow75
	LEDFX_PYTHON=$(LEDFX)python3 $(CARGO) test --test virtual_card -- --ignored
	$(CARGO) test --test update -- --ignored --skip real_bitstream --skip the_other_cuts

# The simulated card is of revision 7.0.
test-update: | simulator ## Update the simulated card with the built bitstream, and after the power cuts that test-slow skips
	$(if $(filter 7.0,$(REVISION)),,$(error make test-update needs BOARD=7.0))
	@$(MAKE) --no-print-directory $(ROUTED)/top.bit
	BITSTREAM=$(ROUTED)/top.bit $(CARGO) test --test update -- --ignored real_bitstream the_other_cuts

test-guide: | simulator ## Answer the panel guide from simulated light, for every preset; SEED= varies the random panels
	SEED=$(SEED) $(CARGO) test --test guide -- --ignored --nocapture

test-lockstep: | simulator ## Step the Rust of quad and wall beside their Verilog
	$(CARGO) test --test card -- --ignored lockstep

test-svf: top.svf flash.svf top.bit ## Play the built SVF files into a model of the card, with OpenOCD and openFPGALoader
	ROUTING=$(ROUTED)/top.config $(CARGO) test --bin glow75-flow -- --ignored both_built_files openfpgaloader

# Single wires without names keep Verilator quick.
$(BUILD)/netlist.v: $(BUILD)/top.json
	@cd $(BUILD) && $(BIN)yosys -q -p \
		'read_json top.json; splitnets; opt_clean -purge; rename -hide top; write_verilog -noattr netlist.v'

test-netlist: $(BUILD)/netlist.v | simulator ## Simulate the synthesized netlist, of any PROFILE=
	NETLIST_PROFILE=$(PROFILE) $(CARGO) test --test card -- --ignored netlist

prove: $(BUILD)/top.v | fpga-tools ## Prove the safety claims, and that each proof fails on a planted fault
	@YOSYS=$(BIN)yosys proofs/prove $< $(BUILD)/proofs

bench-host: | ledfx-tools ## Measure the host tool's sender, beside LedFx's
	LEDFX_PYTHON=$(LEDFX)python3 $(CARGO) bench --package glow75 --bench sending

# The last release, whose public API must go on working.
RELEASE := a80d072
HAS_RELEASE := $(shell git rev-parse --quiet --verify '$(RELEASE)^{commit}' 2>/dev/null)

# As a minor release, since a new version number would otherwise excuse a break.
lint-api: ## Check the public API of both libraries against the last release
ifeq ($(HAS_RELEASE),)
	@echo "Skipping the check of the public API: this checkout lacks the release's commit, $(RELEASE)"
else
	@$(FETCH) api
	$(BIN)cargo-semver-checks semver-checks --package glow75-protocol --package glow75 \
		--baseline-rev $(RELEASE) --release-type minor
endif

lint: lint-api | simulator lint-tools ledfx-tools ## Check formatting, the linters and the public API
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets -- -D warnings
	$(LEDFX)ruff check --no-cache host-tools sim/tests
	$(LEDFX)ruff format --no-cache --check host-tools/benches sim/tests
	$(LEDFX)ty check host-tools
	$(BIN)shellcheck .ci/run scripts/fetch-tools proofs/prove
	$(BIN)verilator --lint-only -Wno-WIDTH -Wno-MULTITOP -Wno-MODMISSING sim/verilator/cells/*.v proofs/*.sv
	cd host-tools/web && npm ci --silent && npm run --silent lint

# Housekeeping

tools: fpga-tools simulator lint-tools ## Fetch all pinned tools now, for `cargo test` or work offline

clean: ## Remove what make has built, but not .tools/ or target/
	rm -rf build dist top.bit top.svf flash.svf glow75-*.bit glow75-*.svf
