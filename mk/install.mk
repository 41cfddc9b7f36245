# SPDX-License-Identifier: LGPL-2.1-or-later
# Installation and the source tarball.

PREFIX ?= /usr/local
# Not every shell expands the tilde in PREFIX=~/local, and segdepth.pc needs an absolute path.
override PREFIX := $(shell realpath -ms '$(if $(filter ~%,$(firstword $(PREFIX))),$(subst ~,$(HOME),$(PREFIX)),$(PREFIX))')
ROOT = $(DESTDIR)$(PREFIX)
DIST := segdepth-$(VERSION)
SONAME := libsegdepth.so.$(firstword $(subst ., ,$(VERSION)))
empty :=
escaped_prefix = $(subst $(empty) ,\\ ,$(PREFIX))

.PHONY: install install-lib install-shared install-ffmpeg dist

install: all install-lib
	install -D -t '$(ROOT)/bin' $(PROGRAMS:%=$(B)/bin/%)

install-lib: $(LIB)
	install -D -m 644 -t '$(ROOT)/lib' $(LIB)
	install -D -m 644 -t '$(ROOT)/include/segdepth' $(wildcard lib/include/segdepth/*.h)
	install -d '$(ROOT)/lib/pkgconfig'
	$(call pkg_config_file,$(escaped_prefix)/include,$(escaped_prefix)/lib) > '$(ROOT)/lib/pkgconfig/segdepth.pc'

# Only the C API is exported.
$(B)/lib/$(SONAME): $(LIB_OBJECTS)
	$(call say,LD) echo '{ global: segdepth_*; local: *; };' > $@.map && \
	    $(link) -shared -Wl,-soname,$(SONAME) -Wl,--version-script,$@.map -Wl,--no-undefined

install-shared: $(B)/lib/$(SONAME) install-lib
	install -D -t '$(ROOT)/lib' $<
	ln -sf $(SONAME) '$(ROOT)/lib/libsegdepth.so'
	@$(MAKE) SHARED=1 install-ffmpeg

install-ffmpeg: ffmpeg-programs
	+@$(ffmpeg_make) DESTDIR='$(if $(DESTDIR),$(abspath $(DESTDIR)))' install

# A checkout contributes the files that git tracks; an unpacked tarball, all that it holds.
dist:
	@mkdir -p $(B)
	if [ -e .git ]; then git ls-files -z; \
	else find . \( -path ./build -o -path ./$(B) -o -name __pycache__ \) -prune -o -type f -printf '%P\0'; fi | \
	    sort -z | tar --null -T - --owner=0 --group=0 --transform 's|^|$(DIST)/|S' -czf $(B)/$(DIST).tar.gz
