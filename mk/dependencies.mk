# SPDX-License-Identifier: LGPL-2.1-or-later
# Highway and yaml-cpp as static libraries, where Debian's own builds do not suit: with another C++ library, for another
# system, and in the wheel. The compiler and its flags are this make's.

FROM_SOURCE := highway yaml-cpp
OWN_PREFIX := $(B)/prefix
OPTIONS_highway := -DHWY_ENABLE_CONTRIB=OFF -DHWY_ENABLE_EXAMPLES=OFF -DHWY_ENABLE_TESTS=OFF -DBUILD_TESTING=OFF
OPTIONS_yaml-cpp := -DYAML_CPP_BUILD_TOOLS=OFF -DYAML_CPP_BUILD_TESTS=OFF -DYAML_CPP_BUILD_CONTRIB=OFF

.PHONY: dependency-sources own-dependencies
dependency-sources: $(FROM_SOURCE:%=$(DOWNLOADS)/%/CMakeLists.txt)

# nlohmann-json is only headers, but they lie where a cross compiler does not look.
own-dependencies: $(FROM_SOURCE:%=$(OWN_PREFIX)/%.built)
	@ln -sf /usr/include/nlohmann $(OWN_PREFIX)/include

$(FROM_SOURCE:%=$(DOWNLOADS)/%/CMakeLists.txt): $(DOWNLOADS)/%/CMakeLists.txt:
	mk/debian_source.sh $* $(@D)

$(OWN_PREFIX)/%.built: $(DOWNLOADS)/%/CMakeLists.txt
	@rm -rf $(B)/$* && CXX='$(CXX)' CXXFLAGS='$(CXXFLAGS)' LDFLAGS= MAKEFLAGS= \
	    $(CMAKE) -Wno-dev --no-warn-unused-cli -S $(<D) -B $(B)/$* -G 'Unix Makefiles' $(OPTIONS_$*) $(CMAKE_OPTIONS) \
	    -DCMAKE_BUILD_TYPE=None -DBUILD_SHARED_LIBS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON \
	    -DCMAKE_INSTALL_PREFIX='$(abspath $(OWN_PREFIX))' -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_INSTALL_DATADIR=lib > /dev/null
	+$(call say,MAKE) $(MAKE) -C $(B)/$* install > $(B)/$*.log 2>&1 || { cat $(B)/$*.log; exit 1; }
	@touch $@
