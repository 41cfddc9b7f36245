# Unit and command-line tests.

.PHONY: check-unit check-cli

# SUITE=text builds and runs only the test files whose path contains the text.
UNIT_SOURCES := $(sort $(shell find tests/unit -name '*.cpp'))
UNIT_SUITES := $(foreach file,$(filter %_test.cpp,$(UNIT_SOURCES)),$(if $(findstring $(or $(SUITE),/),$(file)),$(file)))
UNIT_OBJECTS := $(call objects,$(UNIT_SUITES) $(filter-out %_test.cpp,$(UNIT_SOURCES)))

$(B)/obj/tests/%.o: PROJECT_FLAGS += -Itests/unit

$(B)/tests/unit.list: FORCE
	$(call remember,$(UNIT_OBJECTS))

$(B)/tests/unit: $(UNIT_OBJECTS) $(LIB) $(B)/tests/unit.list
	$(call say,LD) $(link) $(shell $(PKG_CONFIG) --libs check)

check-unit: $(B)/tests/unit
	$<

check-cli: all tools
	SEGDEPTH_BUILD=$(B) $(PYTHON) -m pytest $(or $(TESTS),tests/cli)
