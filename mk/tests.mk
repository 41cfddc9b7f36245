# SPDX-License-Identifier: LGPL-2.1-or-later
# The tests of one build. Each kind ends with a line "kind: N passed, N failed", which .ci/run adds up.

TEST_KINDS := check-unit check-cli check-fate check-decoder check-replay check-install check-compatible check-python
.PHONY: check check-quick check-layout $(TEST_KINDS) fate-update

# LINT=1 and SANITIZE=1 add checks here, where they fill the cores that the tests leave idle.
check:
	@mk/packages.sh build test python python-test $(if $(LINT),lint)
	@$(MAKE) -k $(if $(SANITIZE),check-asan-lib) $(TEST_KINDS) $(if $(LINT),$(LINTS))

# Needs no FFmpeg. CONTRIBUTING.md says when it is enough.
check-quick: check-unit check-layout lint-format lint-shell lint-python

check-layout:
	@$(PYTHON) -m pytest tests/cli/test_layout.py

$(B)/obj/tests/%.o: private PROJECT_FLAGS += -Itests/unit

# SUITE=text builds and runs only the test files whose path contains the text.
UNIT_SOURCES := $(sort $(shell find tests/unit -name '*.cpp'))
UNIT_SUITES := $(foreach file,$(filter %_test.cpp,$(UNIT_SOURCES)),$(if $(findstring $(or $(SUITE),/),$(file)),$(file)))
UNIT_OBJECTS := $(call objects,$(UNIT_SUITES) $(filter-out %_test.cpp,$(UNIT_SOURCES)))

$(B)/tests/unit.list: FORCE
	$(call remember,$(UNIT_OBJECTS))

$(B)/tests/unit: $(UNIT_OBJECTS) $(LIB) $(B)/tests/unit.list
	$(call say,LD) $(link) $(shell $(PKG_CONFIG) --libs check)

check-unit: $(B)/tests/unit
	@$<

check-cli: all tools
	@SEGDEPTH_BUILD=$(B) $(PYTHON) -m pytest $(TESTS)

# FATE drops a test without a word when a component is missing, so its list must match our references one for one.
check-fate: ffmpeg-programs
	+@tests/fate/run.sh $(FF_BUILD) env $(ffmpeg_make)

# Adds the samples that are missing, and rewrites the references that may change. Frozen samples are left alone.
# GEN=1 takes the output of a failed command too, so the tests run again before their references are kept.
fate-update: all $(B)/tools/scenegen
	tests/fate/add-samples.sh $(B) 2
	@$(PYTHON) configure-patch/register.py $(FF_TREE)
	rm -f $(FF_TREE)/tests/ref/fate/segdepth-*
	+@$(ffmpeg_make) GEN=1 fate-segdepth-encode fate-segdepth-filter fate-segdepth-probe > /dev/null 2>&1
	+@$(ffmpeg_make) fate-segdepth
	rm -rf tests/fate/ref && mkdir tests/fate/ref && cp $(FF_TREE)/tests/ref/fate/segdepth-* tests/fate/ref

# The frozen samples without their container, for programs that link only the library.
# A build with another compiler is given those of the main build, and so needs no FFmpeg of its own.
RECORDS := $(B)/records
$(B)/records/.made: tests/fate/records.py $(wildcard fate-samples/*.nut) | $(B)/bin/ffprobe
	$(call say,GEN) rm -rf $(@D) && $(PYTHON) $< $(B)/bin/ffprobe fate-samples $(@D) && touch $@

# Decoding and finishing must link without the encoder's files, and without the renderer's.
$(B)/tests/decode$(EXE): $(call objects,tests/fate/decode.cpp) $(B)/lib/libsegdepth_decoder.a
	$(call say,LD) $(link)

check-decoder: $(B)/tests/decode$(EXE) $(RECORDS)/.made
	@tests/fate/check-decoder.sh $(RECORDS) $(EMULATOR) $<

# First as `make install` leaves it, then with the shared library too, moved to a path with a space.
check-install: all shared-lib
	@rm -rf $(B)/installed '$(B)/installed elsewhere'
	@$(MAKE) -s install PREFIX=$(B)/installed DESTDIR= > /dev/null
	@tests/install/use.sh $(B)/installed
	@DESTDIR= $(CMAKE) --install $(CMAKE_BUILD) --prefix $(B)/installed --component shared > /dev/null
	@mv $(B)/installed '$(B)/installed elsewhere' && tests/install/link.sh '$(B)/installed elsewhere'
	@echo 'install: 2 passed, 0 failed'

check-compatible: all shared-lib $(B)/tools/scenegen
	@tests/install/first_release.sh $(PYTHON) $(B)
