# SPDX-License-Identifier: LGPL-2.1-or-later
# Formatters, linters and type checkers, on the project's own code alone.

sources = $(sort $(shell find $(wildcard $1) -type f \( $(2:%=-name '*.%' -o) -false \)))
CODE_FOLDERS := lib tools tests docs libavcodec libavfilter libavformat fftools
LINTS := lint-format lint-tidy lint-shell lint-python lint-types

.PHONY: lint format $(LINTS)

lint:
	@mk/packages.sh build test lint
	@$(MAKE) -k $(LINTS)

format:
	clang-format -i $(call sources,$(CODE_FOLDERS),c cpp h)

lint-format:
	@clang-format --dry-run -Werror $(call sources,$(CODE_FOLDERS),c cpp h)

CXX_FOLDERS := $(sort $(dir $(call sources,lib tools tests,cpp)))
lint-tidy: $(CXX_FOLDERS:%/=$(B)/tidy/%.ok) $(patsubst %,$(B)/tidy/%.ok,$(call sources,libavcodec libavfilter,c))

$(foreach folder,$(CXX_FOLDERS),$(eval $(folder:%/=$(B)/tidy/%.ok): $(wildcard $(folder)*.cpp)))
$(CXX_FOLDERS:%/=$(B)/tidy/%.ok): $(call sources,lib tools tests,h)

# Highway's kernels are the same text for every instruction set, so one set will do.
$(CXX_FOLDERS:%/=$(B)/tidy/%.ok): $(B)/tidy/%.ok: .clang-tidy
	$(call say,TIDY) mk/tidy.sh $* $@ $(PROJECT_FLAGS) -Itests/unit -DHWY_COMPILE_ONLY_STATIC > $@.log 2>&1 \
	    && mv $@.log $@ || { cat $@.log; exit 1; }

tidy = clang-tidy --quiet $< -- $1 > $@.log 2>&1 && mv $@.log $@ || { cat $@.log; exit 1; }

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
