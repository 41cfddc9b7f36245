# SPDX-License-Identifier: LGPL-2.1-or-later
# Tests that need a build of their own. They take minutes each, so `make check` leaves them out.

.PHONY: check-asan check-asan-lib check-tsan check-portable check-versions check-series check-dist

# Sanitizers

SANITIZE_asan := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
SANITIZE_tsan := -fsanitize=thread
# What the command-line tests need beyond the lean configuration.
CLI_CODECS := ffv1,mpeg4,png,pgm,pfm,exr,wrapped_avframe
CLI_COMPONENTS := --enable-swscale --enable-avdevice --enable-indev=lavfi --enable-decoder=$(CLI_CODECS) \
    --enable-encoder=$(CLI_CODECS) --enable-parser=mpeg4video,png --enable-bsf=noise,setts --enable-protocol=fd \
    --enable-demuxer=concat,image2,image_png_pipe,rawvideo --enable-muxer=data,image2,md5,null,rawvideo,yuv4mpegpipe \
    --enable-filter=color,concat,copy,extractplanes,fps,hstack,lut,lutrgb,metadata,negate,noise,pad,scale,select \
    --enable-filter=setparams,setpts,settb,showinfo,split,testsrc2,tpad,vstack
sanitized_ffmpeg = $(CLI_COMPONENTS) --disable-stripping --extra-cflags="-g1 $1" --extra-ldflags="$1"

sanitized_make = TSAN_OPTIONS='halt_on_error=1 suppressions="$(CURDIR)/tests/cli/tsan.supp"' \
    UBSAN_OPTIONS=print_stacktrace=1 $(MAKE) -k B=$(B)/$1 CXXFLAGS='-O1 -g1 $(SANITIZE_$1)'

check-asan check-tsan: check-%: packages
	+@$(call sanitized_make,$*) FFMPEG_CONFIG=lean THREADS=3 TESTS="-m 'not full'" \
	    FFMPEG_OPTIONS='$(call sanitized_ffmpeg,$(SANITIZE_$*))' \
	    $(filter-out check-install check-compatible check-python,$(TEST_KINDS))

# The part of check-asan that needs no second FFmpeg, for CI.
check-asan-lib: check-asan-unit $(RECORDS)/.made
	+@$(call sanitized_make,asan) RECORDS=$(RECORDS) check-replay check-decoder

# These run for minutes on one core and need no FFmpeg, so they start first, while there is work for the other cores.
.PHONY: check-asan-unit
check-asan-unit:
	+@$(call sanitized_make,asan) check-unit

# Portability: other compilers, optimisation levels and processors decode the frozen samples to the same pictures.

PORTS := gcc-O0 gcc-O3 clang-O0 clang-O3 aarch64-O3 libcxx-O0 mingw-O0
# CMake links in a folder of its own, so the path is absolute.
SYSROOT := $(abspath $(B)/aarch64-O3/sysroot)
PORT_gcc := CXX=g++
PORT_clang := CXX=clang++
PORT_aarch64 := CXX=aarch64-linux-gnu-g++ CPPFLAGS='-idirafter $(SYSROOT)/usr/include' \
    LDFLAGS='-L$(SYSROOT)/lib' EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(SYSROOT)/lib'
# These two need their own builds of the dependencies, and so also show that those may lie under any prefix.
PORT_libcxx := CXX='clang++-19 -stdlib=libc++'
MINGW := x86_64-w64-mingw32
PORT_mingw = CXX=$(MINGW)-g++-posix EXE=.exe LDFLAGS=-static \
    CMAKE_OPTIONS='-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=$(MINGW)-gcc-posix' \
    EMULATOR='mk/wine.sh $(B)/wine'
check-port-mingw-O0: PORT_PACKAGES := /usr/$(MINGW)/lib/pkgconfig
# Naming the compiler's own folder of headers again would put it before that of the C++ library.
check-port-mingw-O0: export PKG_CONFIG_SYSTEM_INCLUDE_PATH := /usr/include:/usr/$(MINGW)/include
OWN_PORTS := $(filter libcxx-% mingw-%,$(PORTS))

check-portable:
	@mk/packages.sh build test clang libc++ cross sources
	@$(MAKE) -k $(PORTS:%=check-port-%)

port_make = $(MAKE) B=$(B)/$* RECORDS=$(RECORDS) CXXFLAGS=-$(lastword $(subst -, ,$*)) $(PORT_$(firstword $(subst -, ,$*)))

$(PORTS:%=check-port-%): check-port-%: $(RECORDS)/.made FORCE
	+@PKG_CONFIG_PATH='$(abspath $(B)/$*/prefix/lib/pkgconfig)':$(PORT_PACKAGES):$$PKG_CONFIG_PATH \
	    $(port_make) shared-lib check-decoder

$(foreach port,$(OWN_PORTS),$(eval check-port-$(port): dependencies-of-$(port)))
dependencies-of-%: dependency-sources
	+@$(port_make) own-dependencies

check-port-aarch64-O3: $(SYSROOT)/lib
$(SYSROOT)/lib:
	mk/sysroot.sh arm64 $(SYSROOT) libhwy-dev libhwy1 libyaml-cpp-dev libyaml-cpp0.7 zlib1g-dev zlib1g

# Registration, FATE, and FFmpeg's own tests of its source, codec list and manual, on each supported series.

ALL_SERIES ?= 9.0 8.1 7.1

check-versions:
	@mk/packages.sh build versions
	@for series in $(ALL_SERIES); do $(MAKE) FFMPEG_CONFIG=lean FFMPEG_SERIES=$$series check-series || exit; done

check-series: check-fate
	+@$(ffmpeg_make) fate-libavcodec-avcodec fate-codec_desc
	+@$(ffmpeg_make) doc/ffmpeg-codecs.html doc/ffmpeg-filters.html doc/ffmpeg-bitstream-filters.html
	@rm -rf $(B)/unbuilt && $(fetch) $(B)/unbuilt && $(PYTHON) configure-patch/register.py $(B)/unbuilt
	@tests/fate/check-source.sh $(B)/unbuilt && rm -rf $(B)/unbuilt

# The tarball builds, installs as shared libraries, and works from there.

check-dist: packages dist
	rm -rf $(B)/dist && mkdir $(B)/dist && tar -xf $(B)/$(DIST).tar.gz -C $(B)/dist
	$(MAKE) -C $(B)/dist/$(DIST) B=build DOWNLOADS='$(abspath $(DOWNLOADS))' FFMPEG_CONFIG=lean PREFIX=../prefix \
	    install-shared
	tests/install/use.sh $(B)/dist/prefix
