# SPDX-License-Identifier: LGPL-2.1-or-later
# libsegdepth, which CMake builds, and the programs in tools/.

# The library is built at -O3 and the rest at -O2, unless CXXFLAGS names a level.
LIB_FLAGS := $(strip -O3 $(if $(WERROR),-Werror) $(CPPFLAGS) $(CXXFLAGS))
CXXFLAGS ?= -O2

NEEDS := eigen3 libhwy nlohmann_json yaml-cpp zlib
needs = $(shell PKG_CONFIG_PATH='$(PKG_CONFIG_PATH)' $(PKG_CONFIG) $1 $(NEEDS) 2>/dev/null)
NEEDS_FLAGS := $(patsubst -I%,-isystem %,$(call needs,--cflags))
NEEDS_LIBS := $(call needs,--libs)
PROJECT_FLAGS := -std=c++20 -fPIC $(shell grep '^-' cmake/compile_options.txt) $(if $(WERROR),-Werror) \
    -Ilib -Ilib/include $(NEEDS_FLAGS)
LIB_LIBS := $(NEEDS_LIBS) -lstdc++ -lm -pthread

LIB := $(B)/lib/libsegdepth.a
CMAKE_BUILD := $(B)/cmake

compiler = $(CXX) $(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS)
link = $(CXX) $(CXXFLAGS) $(LDFLAGS) $(filter %.o %.a,$^) $(NEEDS_LIBS) -pthread -o $@
objects = $(patsubst %.cpp,$(B)/obj/%.o,$1)

# V=1 shows whole commands.
say = $(if $(V),,@printf '%s\t%s\n' $1 $@ && )mkdir -p $(@D) &&

.PHONY: lib tools dependencies
lib: $(LIB)

dependencies:
	@$(PKG_CONFIG) --print-errors --exists $(NEEDS) && command -v $(CMAKE) > /dev/null || \
	    { echo "CMake or a library is missing. On Debian, 'make packages' installs all that is needed." >&2; exit 1; }

# The shared library stays in CMake's folder: beside the static one, FFmpeg's programs would link it instead.
configure_library = CXX="$(CXX)" CXXFLAGS= LDFLAGS= MAKEFLAGS= PKG_CONFIG="$(PKG_CONFIG)" \
    $(CMAKE) -S "$(CURDIR)" -B $(CMAKE_BUILD) -G "Unix Makefiles" --log-level=WARNING \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="$(LIB_FLAGS)" -DCMAKE_SHARED_LINKER_FLAGS="$(LDFLAGS)" \
    $(if $(filter-out default,$(origin AR)),-DCMAKE_AR="$(shell command -v $(AR))") \
    -DCMAKE_ARCHIVE_OUTPUT_DIRECTORY="$(abspath $(B)/lib)" -DCMAKE_INSTALL_LIBDIR=lib \
    -DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DCMAKE_TARGET_MESSAGES=OFF $(CMAKE_OPTIONS)

$(CMAKE_BUILD).options: FORCE
	$(call remember,$(configure_library) $(NEEDS_FLAGS) $(NEEDS_LIBS))

# CMake's cache would keep the old compiler, dependencies and place of the checkout.
$(CMAKE_BUILD)/.configured: $(CMAKE_BUILD).options | dependencies
	$(call say,CMAKE) rm -rf $(@D) && $(configure_library) > /dev/null && touch $@

cmake_make = $(MAKE) -C $(CMAKE_BUILD) $(if $(V),VERBOSE=1)

$(LIB): $(CMAKE_BUILD)/.configured FORCE
	+@$(cmake_make) segdepth_static

# CMake's /fast targets only link, so they may run beside each other.
$(B)/lib/libsegdepth_decoder.a: $(LIB) FORCE
	+@$(cmake_make) segdepth_decoder/fast

# Compiles one file, to see whether it does: make build/lib/base/blur.o
$(B)/lib/%.o: lib/%.cpp $(CMAKE_BUILD)/.configured FORCE
	@rm -f $(CMAKE_BUILD)/CMakeFiles/segdepth_objects.dir/$<.o
	+@$(cmake_make) cmake_check_build_system && $(cmake_make) lib/$*.o

PRECOMPILED := $(B)/obj/standard_headers.h
$(PRECOMPILED).gch: cmake/standard_headers.h $(CMAKE_BUILD).options | dependencies
	$(call say,PCH) cp $< $(PRECOMPILED) && $(compiler) -x c++-header -c $(PRECOMPILED) -o $@

$(B)/obj/%.o: %.cpp $(PRECOMPILED).gch
	$(call say,CXX) $(compiler) -include $(PRECOMPILED) -MMD -MP -c $< -o $@

# Each folder of C++ files in tools/ is one program.
TOOL_SOURCES := $(sort $(wildcard tools/*/*.cpp))
TOOLS := $(sort $(patsubst tools/%/,$(B)/tools/%,$(dir $(TOOL_SOURCES))))
tools: $(TOOLS)

$(foreach tool,$(TOOLS),$(eval $(tool): $(call objects,$(filter tools/$(notdir $(tool))/%,$(TOOL_SOURCES))) $(LIB)))
$(TOOLS):
	$(call say,LD) $(link)

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)
