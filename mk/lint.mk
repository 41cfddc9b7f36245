# SPDX-License-Identifier: LGPL-2.1-or-later
# Formatters, linters and type checkers, on the project's own code alone.

sources = $(sort $(shell find $(wildcard $1) -type f \( $(2:%=-name '*.%' -o) -false \)))
FFMPEG_FOLDERS := libavcodec libavdevice libavfilter libavformat fftools
CODE_FOLDERS := lib python tools tests docs $(FFMPEG_FOLDERS)
LINTS := lint-format lint-tidy lint-self lint-shell lint-python lint-types

.PHONY: lint format $(LINTS)

lint:
	@mk/packages.sh build test python python-test lint
	@$(MAKE) -k $(LINTS)

format:
	clang-format -i $(call sources,$(CODE_FOLDERS),c cpp h)

lint-format:
	@clang-format --dry-run -Werror $(call sources,$(CODE_FOLDERS),c cpp h)

# tests/lint/ holds faults on purpose.
CXX_FOLDERS := $(patsubst %/,%,$(sort $(dir $(call sources,lib tools tests,cpp))))
WRAPPERS := $(call sources,$(FFMPEG_FOLDERS),c)
lint-tidy: $(patsubst %,$(B)/tidy/%.ok,$(filter-out tests/lint/%,$(CXX_FOLDERS)) $(WRAPPERS) python/glue)

# Highway's kernels are the same text for every instruction set, so one set will do.
TIDY_FLAGS = $(PROJECT_FLAGS) -Itests/unit -DHWY_COMPILE_ONLY_STATIC
logged = > $@.log 2>&1 && mv $@.log $@ || { cat $@.log; exit 1; }

# A folder is checked twice: mk/tidy.sh takes its files together, and the checks that see only a main file take each.
files_checked = $(patsubst %,$(B)/tidy/%.ok,$(wildcard $1/*.cpp))
$(foreach folder,$(CXX_FOLDERS),$(eval $(B)/tidy/$(folder).ok: $(call files_checked,$(folder))))

$(CXX_FOLDERS:%=$(B)/tidy/%.ok): $(B)/tidy/%.ok: mk/tidy.sh
	$(call say,TIDY) mk/tidy.sh $* $@ $(TIDY_FLAGS) $(logged)

# clang-tidy drops the usual options for a dependency file, but not these.
$(B)/tidy/%.cpp.ok: %.cpp .clang-tidy
	$(call say,TIDY) clang-tidy --quiet --checks='-bugprone-*,-performance-*,-modernize-*,-readability-*' $< -- \
	    $(TIDY_FLAGS) -Wp,-dependency-file,$@.d,-MT,$@,-MP $(logged)

-include $(shell find $(B)/tidy -name '*.d' 2>/dev/null)

# FFmpeg's headers count as the system's, so that only the wrappers are judged.
$(B)/tidy/%.c.ok: %.c $(wildcard $(FFMPEG_FOLDERS:%=%/*.h) lib/include/segdepth/*.h) .clang-tidy \
    | $(FF_BUILD)/.configured
	$(call say,TIDY) clang-tidy --quiet $< -- -std=c17 -D_XOPEN_SOURCE=600 -Ilib/include \
	    $(if $(filter libav%,$*),-DHAVE_AV_CONFIG_H) -Xclang -analyzer-opt-analyze-headers \
	    $(addprefix -isystem ,$(FF_BUILD) $(FF_TREE) $(FF_TREE)/$(*D) $(FF_TREE)/compat/stdbit) $(logged)

$(B)/tidy/python/glue.ok: python/native/glue.c .clang-tidy
	$(call say,TIDY) clang-tidy --quiet $< -- -Ilib/include \
	    $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags libavformat)) $(logged)

lint-self:
	+@tests/lint/check.sh $(B) $(MAKE)

lint-shell:
	shellcheck .ci/run $(call sources,mk tests tools,sh)

lint-python:
	$(PYTHON) -m flake8

lint-types:
	$(PYTHON) -m mypy setup.py $(call sources,configure-patch docs python tools,py pyi)
