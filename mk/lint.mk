# Formatters, linters and type checkers, on the project's own code alone.

sources = $(sort $(shell find $(wildcard $1) -type f \( $(2:%=-name '*.%' -o) -false \)))
CODE_FOLDERS := lib tools tests docs libavcodec libavfilter
LINTS := lint-format lint-tidy lint-shell lint-python lint-types

.PHONY: lint check-and-lint format $(LINTS)

# As one make, the linters fill the cores that the tests leave idle.
lint check-and-lint:
	@mk/packages.sh build test lint
	@$(MAKE) -k $(if $(filter check%,$@),$(TEST_KINDS)) $(LINTS)

format:
	clang-format -i $(call sources,$(CODE_FOLDERS),c cpp h)

lint-format:
	@clang-format --dry-run -Werror $(call sources,$(CODE_FOLDERS),c cpp h)

# A file is checked again when its object is rebuilt, which is when it or one of its headers has changed.
TIDIED := $(patsubst %,$(B)/tidy/%.ok,$(call sources,lib tools tests,cpp) $(call sources,libavcodec libavfilter,c))
lint-tidy: $(TIDIED)

tidy = clang-tidy --quiet $< -- $1 > $@.log 2>&1 && mv $@.log $@ || { cat $@.log; exit 1; }

$(B)/tidy/lib/%.cpp.ok: lib/%.cpp $(B)/lib/%.o .clang-tidy
	$(call say,TIDY) $(call tidy,$(PROJECT_FLAGS))

$(B)/tidy/%.cpp.ok: %.cpp $(B)/obj/%.o .clang-tidy
	$(call say,TIDY) $(call tidy,$(PROJECT_FLAGS) -Itests/unit)

# FFmpeg's headers count as the system's, so that only the wrappers are judged.
$(B)/tidy/%.c.ok: %.c $(wildcard libav*/*.h lib/include/segdepth/*.h) .clang-tidy | $(FF_BUILD)/.configured
	$(call say,TIDY) $(call tidy,-std=c17 -D_XOPEN_SOURCE=600 -DHAVE_AV_CONFIG_H -Ilib/include \
	    $(addprefix -isystem ,$(FF_BUILD) $(FF_TREE) $(FF_TREE)/$(*D) $(FF_TREE)/compat/stdbit))

lint-shell:
	shellcheck .ci/run $(call sources,mk tests tools,sh)

lint-python:
	$(PYTHON) -m flake8

lint-types:
	$(PYTHON) -m mypy $(call sources,configure-patch tools,py)
