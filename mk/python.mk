# SPDX-License-Identifier: LGPL-2.1-or-later
# The Python package. pip builds it, as it does for users, but against the library that is already built.

PACKAGE := $(B)/python
PYTHON_SOURCES := pyproject.toml setup.py $(shell find python -type f ! -name '*.pyc' ! -path '*.egg-info/*')

.PHONY: python check-python wheel wheel-dependencies run-wheel check-wheel
python: $(PACKAGE)/.installed

$(B)/python.prefix/.installed: $(LIB) $(wildcard lib/include/segdepth/*.h)
	@rm -rf $(@D) && for part in headers static; do \
	    DESTDIR= $(CMAKE) --install $(CMAKE_BUILD) --prefix $(@D) --component $$part > /dev/null || exit; done
	@touch $@

# $(call pip,SCRATCH FOLDER) needs no package index.
pip = rm -rf $1 && SEGDEPTH_PREFIX=$(B)/python.prefix SEGDEPTH_SETUP_BUILD=$1 PIP_ROOT_USER_ACTION=ignore \
    PIP_NO_INDEX=1 PIP_NO_DEPS=1 PIP_QUIET=1 $(PYTHON) -m pip

$(PACKAGE)/.installed: $(B)/python.prefix/.installed $(PYTHON_SOURCES)
	$(call say,PIP) rm -rf $(@D) && $(call pip,$(B)/python.build) install --no-build-isolation --target $(@D) .
	@touch $@

check-python: python all
	@SEGDEPTH_BUILD=$(B) PYTHONPATH='$(abspath $(PACKAGE)):$(CURDIR)/tests/cli' \
	    $(PYTHON) -m pytest $(or $(PYTHON_TESTS),tests/python)

# The wheel holds all that it needs but the C library: Highway, yaml-cpp, zlib, the C++ runtime, and a small stock FFmpeg
# under the LGPL, which has our containers and the usual codecs for colour.

WHEEL := $(B)/wheel
WHEELS := $(B)/dist-python
WHEEL_LICENCES := $(FROM_SOURCE:%=$(DOWNLOADS)/%/debian/copyright) /usr/share/doc/zlib1g-dev/copyright \
    $(WHEEL)/ffmpeg/LICENSE.md
WHEEL_FFMPEG := --disable-everything --disable-autodetect --disable-programs --disable-doc --disable-debug \
    --disable-network --disable-avdevice --disable-avfilter --disable-swresample --disable-swscale --enable-pic \
    --enable-zlib --enable-protocol=file --enable-demuxer=avi,matroska,mov,nut --enable-muxer=matroska,nut \
    --enable-decoder=ffv1,h264,hevc,mjpeg,mpeg4,png,rawvideo,vp9 --enable-parser=h264,hevc,mpeg4video,vp9

wheel:
	@mk/packages.sh build python sources
	@$(MAKE) run-wheel

$(WHEEL)/prefix/ffmpeg.built:
	rm -rf $(WHEEL)/ffmpeg && $(fetch) $(WHEEL)/ffmpeg
	cd $(WHEEL)/ffmpeg && ./configure $(WHEEL_FFMPEG) --prefix='$(abspath $(@D))' > configure.log
	+@MAKEFLAGS="$${MAKEFLAGS%% -- *}" $(MAKE) -C $(WHEEL)/ffmpeg install > /dev/null && touch $@

wheel-dependencies: $(WHEEL)/prefix/ffmpeg.built dependency-sources
	+@$(MAKE) B=$(WHEEL) own-dependencies

# The linker takes a static library from the first folder that has any form of it.
run-wheel: $(B)/python.prefix/.installed wheel-dependencies
	@for name in libz.a libstdc++.a; do ln -sf "$$($(CXX) -print-file-name=$$name)" $(WHEEL)/prefix/lib; done
	@export PKG_CONFIG_PATH='$(abspath $(WHEEL)/prefix/lib/pkgconfig)' \
	    LDFLAGS='-L$(WHEEL)/prefix/lib -static-libgcc -Wl,--as-needed -s' && \
	    $(call pip,$(WHEEL)/build) wheel --no-build-isolation --wheel-dir $(WHEEL)/build .
	@$(PYTHON) -m wheel unpack -d $(WHEEL)/build/unpacked $(WHEEL)/build/*.whl > /dev/null
	@for folder in $(WHEEL)/build/unpacked/*/*.dist-info; do cat $(WHEEL_LICENCES) > $$folder/LICENSE-dependencies; done
	@rm -rf $(WHEELS) && mkdir $(WHEELS) && $(PYTHON) -m wheel pack -d $(WHEELS) $(WHEEL)/build/unpacked/*

# The package's tests, on the wheel and on what pip builds from the last commit.
check-wheel: packages wheel all
	SEGDEPTH_BUILD=$(B) tests/install/pip.sh $(PYTHON) $(WHEELS)/*.whl 'git+file://$(CURDIR)'
