# SPDX-License-Identifier: LGPL-2.1-or-later
# Installation and the source tarball.

PREFIX ?= /usr/local
# Not every shell expands the tilde in PREFIX=~/local, and FFmpeg's configure needs an absolute path.
override PREFIX := $(shell realpath -ms '$(if $(filter ~%,$(firstword $(PREFIX))),$(subst ~,$(HOME),$(PREFIX)),$(PREFIX))')
ROOT = $(DESTDIR)$(PREFIX)
DIST := segdepth-$(VERSION)

.PHONY: install install-lib shared-lib install-shared-lib install-shared install-ffmpeg dist

install: all install-lib
	install -D -t '$(ROOT)/bin' $(PROGRAMS:%=$(B)/bin/%)

install_component = DESTDIR='$(DESTDIR)' $(CMAKE) --install $(CMAKE_BUILD) --prefix '$(PREFIX)' --component

install-lib: $(LIB)
	$(install_component) headers
	$(install_component) static

shared-lib: $(LIB)
	+@$(cmake_make) segdepth_shared/fast

install-shared-lib: shared-lib install-lib
	$(install_component) shared

# The warning comes first, while there is time to stop, and again after FFmpeg's build has scrolled it away.
install-shared: install-shared-lib
	@mk/hidden_libraries.sh '$(PREFIX)' '$(DESTDIR)' | tee $(B)/hidden_libraries.txt >&2
	@$(MAKE) SHARED=1 install-ffmpeg
	@cat $(B)/hidden_libraries.txt >&2

install-ffmpeg: ffmpeg-programs
	+@$(ffmpeg_make) DESTDIR='$(if $(DESTDIR),$(abspath $(DESTDIR)))' install

# A checkout contributes the files that git tracks; an unpacked tarball, all that it holds.
dist:
	@mkdir -p $(B)
	if [ -e .git ]; then git ls-files -z; \
	else find . \( -path ./build -o -path ./$(B) -o -name __pycache__ \) -prune -o -type f -printf '%P\0'; fi | \
	    sort -z | tar --null -T - --owner=0 --group=0 --transform 's|^|$(DIST)/|S' -czf $(B)/$(DIST).tar.gz
