# FFmpeg with segdepth registered in it.

FFMPEG_SERIES ?= 9.0
CONFIG ?= full
DOWNLOADS ?= build/downloads

# A downloaded source is built where it was unpacked. The user's own tree is patched, but built outside.
ifdef FFMPEG_SRC
FF_BUILD := $(B)/ffmpeg-$(CONFIG)-own
FF_TREE := $(FFMPEG_SRC)
else
FF_BUILD := $(B)/ffmpeg-$(CONFIG)$(addprefix -,$(filter-out 9.0,$(FFMPEG_SERIES)))
FF_TREE := $(FF_BUILD)
endif

have = $(shell $(PKG_CONFIG) --exists $1 2>/dev/null && echo $2)
PEERS := $(call have,x264,libx264) $(call have,x265,libx265) $(call have,aom,libaom) $(call have,libjxl,libjxl)
OPTIONS_full = $(if $(filter libx26%,$(PEERS)),--enable-gpl) --enable-libsegdepth $(PEERS:%=--enable-%) --disable-debug
FF_OPTIONS = $(strip $(or $(OPTIONS_$(CONFIG)),$(error CONFIG must be full or lean, not '$(CONFIG)')) $(FFMPEG_OPTIONS))
PROGRAMS ?= ffmpeg ffprobe $(if $(filter full,$(CONFIG)),$(call have,sdl2,ffplay))

.PHONY: all
all: $(PROGRAMS:%=$(B)/bin/%)

# Paths are relative to FFmpeg's build folder, so that the checkout may move, or have spaces in its path.
$(B)/lib/segdepth.pc: segdepth.pc.in Makefile mk/library.mk
	@mkdir -p $(@D)
	@$(call pkg_config_file,$(shell realpath -m --relative-to=$(FF_BUILD) lib/include),../lib) > $@

pkg_config_file = sed -e 's|@includedir@|$1|; s|@libdir@|$2|; s|@version@|$(VERSION)|; s|@libs@|$(LIB_LIBS)|' segdepth.pc.in

$(FF_TREE)/configure: FORCE
ifndef FFMPEG_SRC
	@test -f $@ || $(PYTHON) configure-patch/fetch.py --downloads $(DOWNLOADS) $(FFMPEG_SERIES) $(FF_TREE)
endif
	@$(PYTHON) configure-patch/register.py $(FF_TREE)

$(FF_BUILD).options: FORCE
	$(call remember,$(FF_OPTIONS))

$(FF_BUILD)/.configured: $(FF_TREE)/configure $(FF_BUILD).options | $(LIB) $(B)/lib/segdepth.pc
	@mkdir -p $(@D)
	cd $(@D) && PKG_CONFIG_PATH=../lib:$$PKG_CONFIG_PATH $(if $(FFMPEG_SRC),$(abspath $(FF_TREE)),.)/configure \
	    $(FF_OPTIONS) > configure.log || { cat configure.log; exit 1; }
	@touch $@

# FFmpeg's Makefile must not inherit our variables (CXXFLAGS, say), and must relink when the library changes.
ffmpeg_make = $(MAKE) --no-print-directory -C $(FF_BUILD) --eval 'ffmpeg_g ffprobe_g ffplay_g: ../lib/libsegdepth.a'
.PHONY: ffmpeg-programs
ffmpeg-programs: MAKEOVERRIDES =
ffmpeg-programs: $(FF_BUILD)/.configured $(LIB)
	+@$(ffmpeg_make) $(PROGRAMS)

# Renaming leaves a running program undisturbed.
$(PROGRAMS:%=$(B)/bin/%): $(B)/bin/%: ffmpeg-programs
	@mkdir -p $(@D) && { cmp -s $(FF_BUILD)/$* $@ || { cp $(FF_BUILD)/$* $@.new && mv $@.new $@; }; }
