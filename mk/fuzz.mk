# SPDX-License-Identifier: LGPL-2.1-or-later
# The fuzz targets: replayed in `make check`, and under libFuzzer in `make fuzz`.

.PHONY: fuzz

FUZZERS := $(patsubst tests/fuzz/%_fuzz.cpp,%,$(wildcard tests/fuzz/*_fuzz.cpp))
TINY := $(B)/tiny-streams
# A target's name says what it parses, and so which part of the samples suits it.
fuzz_seeds = $(wildcard tests/fuzz/seeds/$1) $(if $(filter extradata%,$1),$(RECORDS)/extradata) \
    $(if $(filter packet% stream%,$1),$(TINY) $(if $(FUZZ_PIXELS),$(RECORDS)/streams))
FUZZ_MAIN ?= $(call objects,tests/fuzz/support/replay.cpp)

$(FUZZERS:%=$(B)/tests/fuzz-%): $(B)/tests/fuzz-%: $(B)/obj/tests/fuzz/%_fuzz.o $(FUZZ_MAIN) $(LIB)
	$(call say,LD) $(link)

$(B)/tests/tiny_streams: $(call objects,tests/fuzz/support/tiny_streams.cpp) $(LIB)
	$(call say,LD) $(link)

$(TINY).made: $(B)/tests/tiny_streams
	$(call say,GEN) $< tests/fuzz/seeds/camera_file/miv.json $(TINY) && touch $@

check-replay: export FUZZ_PIXELS := 65536
check-replay: $(FUZZERS:%=$(B)/tests/fuzz-%) $(RECORDS)/.made $(TINY).made
	@$(foreach name,$(FUZZERS),$(B)/tests/fuzz-$(name) $(call fuzz_seeds,$(name)) &&) \
	    echo 'replay: $(words $(FUZZERS)) passed, 0 failed'

# These test what segdepth adds to FFmpeg's own parsers. They need a build of those, so only `make fuzz` runs them.
FFMPEG_FUZZERS := $(patsubst tests/fuzz/ffmpeg/%_fuzz.cpp,%,$(wildcard tests/fuzz/ffmpeg/*_fuzz.cpp))
FFMPEG_PARSERS := $(foreach name,avformat avcodec avutil,lib$(name)/lib$(name).a)
# FFmpeg's configure takes over LDFLAGS, but its test programs have a main() of their own.
OPTIONS_parsers = --cc=clang --ld=clang++ --optflags=-O1 \
    --extra-cflags="$(CXXFLAGS)" --extra-ldflags="$(CXXFLAGS) -fno-sanitize=fuzzer" \
    --enable-libsegdepth --disable-everything --disable-autodetect --disable-programs --disable-asm --disable-network \
    --enable-zlib --enable-decoder=exr,pfm,pgm,tiff --enable-demuxer=mpegts

.PHONY: ffmpeg-parsers
ffmpeg-parsers: $(FF_BUILD)/.configured
	+@$(ffmpeg_make) $(FFMPEG_PARSERS)

$(FFMPEG_FUZZERS:%=$(B)/tests/fuzz-%): $(B)/tests/fuzz-%: tests/fuzz/ffmpeg/%_fuzz.cpp ffmpeg-parsers
	$(call say,LD) $(CXX) $(PROJECT_FLAGS) $(CXXFLAGS) $(LDFLAGS) -isystem $(FF_BUILD) -isystem $(FF_TREE) $< \
	    $(FFMPEG_PARSERS:%=$(FF_BUILD)/%) $(NEEDS_LIBS) -o $@

FUZZ ?= $(FUZZERS) $(FFMPEG_FUZZERS)
FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= -1

# Tracing comparisons would make decoding several times slower, and tell little: the operands come out of an arithmetic
# coder. Comparisons of text still guide libFuzzer, through ASan's memcmp() and its kin.
FUZZ_COVERAGE = -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,indirect-calls,stack-depth \
    -fsanitize-coverage-ignorelist=$(CURDIR)/tests/fuzz/support/untraced.txt \
    -fsanitize-ignorelist=$(CURDIR)/tests/fuzz/support/fills.txt

fuzz:
	@mk/packages.sh build clang
	@$(MAKE) $(RECORDS)/.made $(TINY).made
	@$(MAKE) B=$(B)/fuzz RECORDS=$(RECORDS) TINY=$(TINY) CXX=clang++ FUZZ_MAIN= LDFLAGS=-fsanitize=fuzzer \
	    FFMPEG_CONFIG=parsers CXXFLAGS='-O1 -g1 $(FUZZ_COVERAGE) $(SANITIZE_asan)' $(FUZZ:%=run-fuzzer-%)

# Quick inputs are preferred. A decoder has so many loops that counting their turns would swamp the corpus, and keeping
# track of rare features would take a third of the time.
FUZZ_OPTIONS ?= -entropic_scale_per_exec_time=1 -entropic_feature_frequency_threshold=0 -use_counters=0

# What libFuzzer learns stays in the corpus for the next run. To see where a finding's memory was allocated, give the
# finding to the target by hand: recording that for every block is slow.
run-fuzzer-%: $(B)/tests/fuzz-% FORCE
	@mkdir -p $(B)/corpus/$*
	@ASAN_OPTIONS=malloc_context_size=0:quarantine_size_mb=16 $< -max_total_time=$(FUZZ_SECONDS) -runs=$(FUZZ_RUNS) \
	    -timeout=30 $(FUZZ_OPTIONS) -artifact_prefix=$(B)/$*- $(B)/corpus/$* $(call fuzz_seeds,$*) \
	    > $(B)/$*.log 2>&1 || { tail -n 60 $(B)/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 $(B)/$*.log)"
