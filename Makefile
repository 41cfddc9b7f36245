# docs/building.md describes every target and variable.

VERSION := 1.0.0
# Everything that is built goes under B. Sanitizer and cross builds are this same Makefile with another B.
B ?= build
PYTHON ?= /usr/bin/python3
PKG_CONFIG ?= pkg-config

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: FORCE

# $(call remember,TEXT) writes TEXT to the target only when it differs, so that dependants follow a list or an option.
remember = @mkdir -p $(@D) && { echo '$1' | cmp -s - $@ || echo '$1' > $@; }

include mk/library.mk
include mk/ffmpeg.mk
include mk/tests.mk
