# SPDX-License-Identifier: LGPL-2.1-or-later
# docs/building.md describes every target and variable.

VERSION := $(shell sed -n 's/^.define SEGDEPTH_VERSION "\(.*\)"/\1/p' lib/include/segdepth/types.h)
# Everything that is built goes under B. Sanitizer and cross builds are this same Makefile with another B.
B ?= build
# Debian's python3-* packages belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
PKG_CONFIG ?= pkg-config
CMAKE ?= cmake

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: FORCE packages demo run-demo bench run-bench tables clean

MAKEFLAGS += --no-print-directory
# Every core is used unless the command line gives -j.
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS)),0)
MAKEFLAGS += -j$(shell nproc)
endif

# $(call remember,TEXT) writes TEXT to the target only when it differs, so that dependants follow a list or an option.
remember = @mkdir -p $(@D) && { echo $(quoted) | cmp -s - $@ || echo $(quoted) > $@; }
quoted = '$(subst ','\'',$1)'

include mk/library.mk
include mk/ffmpeg.mk
include mk/install.mk
include mk/dependencies.mk
include mk/python.mk
include mk/tests.mk
include mk/variants.mk
include mk/fuzz.mk
include mk/lint.mk

packages:
	@mk/packages.sh build test python python-test

# What is installed decides how FFmpeg is configured, so the real work is left to a make that starts afterwards.
demo bench: packages
	@$(MAKE) run-$@

run_tool = SEGDEPTH_BUILD=$(B) PYTHONPATH=tools $(PYTHON) -m

run-demo: all $(B)/tools/scenegen
	@$(run_tool) demo $(B)/demo

run-bench: all $(B)/tools/scenegen
	@$(run_tool) bench $(if $(CLIPS),--clips '$(CLIPS)') $(BENCH)

# New tables are a new format: see docs/training.md.
tables: all $(B)/tools/scenegen $(B)/tools/train
	$(run_tool) train_clips $(B)/training
	tools/train/retrain.sh $(B) $(B)/training $(B)/tables $(MEASURE)

clean:
	rm -rf $(filter-out $(DOWNLOADS),$(wildcard $(B)/*))
