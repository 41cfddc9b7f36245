# SPDX-License-Identifier: LGPL-2.1-or-later
# FFmpeg with segdepth registered in it.

FFMPEG_SERIES ?= 9.0
FFMPEG_FROM ?= any
DOWNLOADS ?= build/downloads
# Builds that a test starts choose `lean`, which has just what FATE needs.
FFMPEG_CONFIG ?= full

# A downloaded source is built where it was unpacked. The user's own tree is patched, but built outside.
FF_NAME := $(B)/ffmpeg-$(FFMPEG_CONFIG)$(if $(SHARED),-shared)
ifdef FFMPEG_SRC
FF_TREE := $(abspath $(wildcard $(FFMPEG_SRC)))
$(if $(wildcard $(FFMPEG_SRC)/libavcodec/codec_id.h),,$(error FFMPEG_SRC=$(FFMPEG_SRC) is not the root of an FFmpeg \
    source tree, or its path has a space))
FF_BUILD := $(FF_NAME)-own-$(firstword $(shell echo $(FF_TREE) | cksum))
else
FF_BUILD := $(FF_NAME)$(addprefix -,$(filter-out 9.0,$(FFMPEG_SERIES)))
FF_TREE := $(FF_BUILD)
endif

have = $(shell $(PKG_CONFIG) --exists $1 2>/dev/null && echo $2)
PEERS := $(call have,x264,libx264) $(call have,x265,libx265) $(call have,aom,libaom) $(call have,libjxl,libjxl)

FILTERS := $(patsubst vsrc_%,%,$(patsubst vf_%,%,$(basename $(notdir $(sort $(wildcard libavfilter/v*_*.c))))))

OPTIONS_full = $(if $(filter libx26%,$(PEERS)),--enable-gpl) --enable-libsegdepth $(PEERS:%=--enable-%) --disable-debug
OPTIONS_lean = --enable-libsegdepth --disable-debug --optflags=-O1 --disable-asm --disable-autodetect --enable-zlib \
    --disable-everything --disable-network --disable-avdevice --disable-swresample \
    --disable-swscale --enable-decoder=segdepth,rawvideo,ppm --enable-encoder=segdepth,rawvideo,pcm_s16le \
    --enable-bsf=segdepth_layers --enable-parser=segdepth --enable-filter=metadata $(FILTERS:%=--enable-filter=%) \
    --enable-demuxer=nut,matroska,mov,avi,mpegts,yuv4mpegpipe,image2 \
    --enable-muxer=nut,matroska,mp4,mov,avi,mpegts,framecrc,null --enable-protocol=file,pipe
FF_OPTIONS = $(strip $(or $(OPTIONS_$(FFMPEG_CONFIG)),$(error FFMPEG_CONFIG must be full or lean)) \
    $(if $(SHARED),--enable-shared --disable-static --enable-rpath --disable-doc --prefix="$(PREFIX)") \
    $(FFMPEG_OPTIONS))
PROGRAMS ?= ffmpeg ffprobe $(if $(filter full,$(FFMPEG_CONFIG)),$(call have,sdl2,ffplay))

.PHONY: all register ffmpeg-programs
all: $(PROGRAMS:%=$(B)/bin/%)
register: $(FF_TREE)/configure

fetch = $(PYTHON) configure-patch/fetch.py --origin $(FFMPEG_FROM) --downloads $(DOWNLOADS) $(FFMPEG_SERIES)

# Registering changes only files that differ, so it runs every time.
$(FF_TREE)/configure: FORCE
	@test -f $@ || $(fetch) $(FF_TREE)
	@$(PYTHON) configure-patch/register.py $(FF_TREE)

# Its paths are relative to FFmpeg's build folder, so that the checkout may move, or have spaces in its path.
$(B)/lib/segdepth.pc: cmake/segdepth.pc.in $(CMAKE_BUILD).options
	@mkdir -p $(@D)
	@sed -e 's|@includedir@|$(shell realpath -m --relative-to=$(FF_BUILD) lib/include)|; s|@libdir@|../lib|' \
	    -e 's|@version@|$(VERSION)|; s|@libs@|$(LIB_LIBS)|' $< > $@

$(FF_BUILD).options: FORCE
	$(call remember,$(FF_OPTIONS))

$(FF_BUILD)/.configured: $(FF_TREE)/configure $(FF_BUILD).options | $(LIB) $(B)/lib/segdepth.pc
	@mkdir -p $(@D)
	cd $(@D) && PKG_CONFIG_PATH=../lib:$$PKG_CONFIG_PATH $(if $(FFMPEG_SRC),$(FF_TREE),.)/configure $(FF_OPTIONS) \
	    > configure.log || { cat configure.log; exit 1; }
	@touch $@

# FFmpeg's make must not inherit our variables (CXXFLAGS, say), and must relink when the library changes.
# The library's dependencies are named again, since it may have gained one after FFmpeg was configured.
FF_LINKED = $(if $(SHARED),libavcodec/version.o libavfilter/version.o,ffmpeg_g ffprobe_g ffplay_g)
ffmpeg_make = MAKEFLAGS="$${MAKEFLAGS%% -- *}" $(MAKE) -C $(FF_BUILD) --eval '$(FF_LINKED): ../lib/libsegdepth.a' \
    --eval '$(FF_LINKED): FF_EXTRALIBS += $(NEEDS_LIBS)'

ffmpeg-programs: $(FF_BUILD)/.configured $(LIB)
	+@$(ffmpeg_make) --eval 'programs: $(PROGRAMS); @:' programs

# Renaming leaves a running program undisturbed.
$(PROGRAMS:%=$(B)/bin/%): $(B)/bin/%: ffmpeg-programs
	@mkdir -p $(@D) && { cmp -s $(FF_BUILD)/$* $@ || { cp $(FF_BUILD)/$* $@.new && mv $@.new $@; }; }
