# SPDX-License-Identifier: LGPL-2.1-or-later
# libsegdepth and the programs in tools/.

CXXFLAGS ?= -O2
EIGEN_FLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags-only-I eigen3 2>/dev/null))
# Contraction must stay off: a fused multiply-add would change decoded samples from one processor to the next.
PROJECT_FLAGS = -std=c++20 -fPIC -ffp-contract=off -fno-math-errno -Wall -Wextra $(if $(WERROR),-Werror) \
    -Ilib -Ilib/include $(EIGEN_FLAGS)
LIB_LIBS := -lhwy -lz -lstdc++ -lm -pthread

LIB := $(B)/lib/libsegdepth.a
LIB_SOURCES := $(sort $(shell find lib -name '*.cpp'))
LIB_OBJECTS := $(LIB_SOURCES:%.cpp=$(B)/%.o)

compile = $(CXX) $(PROJECT_FLAGS) $(CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@
link = $(CXX) $(CXXFLAGS) $(LDFLAGS) $(filter %.o %.a,$^) $(LIB_LIBS) -o $@
objects = $(patsubst %.cpp,$(B)/obj/%.o,$1)

# V=1 shows whole commands.
say = $(if $(V),,@printf '%s\t%s\n' $1 $@ && )mkdir -p $(@D) &&

.PHONY: lib tools dependencies
lib: $(LIB)

$(LIB): $(LIB_OBJECTS) $(B)/lib/objects.list
	$(call say,AR) rm -f $@ && $(AR) rcs $@ $(LIB_OBJECTS)

$(B)/lib/objects.list: FORCE
	$(call remember,$(LIB_OBJECTS))

dependencies:
	@$(PKG_CONFIG) --print-errors --exists eigen3 libhwy nlohmann_json zlib || \
	    { echo "A library is missing. On Debian, 'make packages' installs all that is needed." >&2; exit 1; }

# These loops over samples are left to the compiler to vectorise, which GCC 12 does only at -O3.
VECTORISED := base/% image/% format/regions/contours/% format/regions/corrections format/predict/% encoder/regions/% \
    encoder/control/%
$(VECTORISED:%=$(B)/lib/%.o): CXXFLAGS += -O3

$(B)/lib/%.o: lib/%.cpp | dependencies
	$(call say,CXX) $(compile)

$(B)/obj/%.o: %.cpp
	$(call say,CXX) $(compile)

# Each folder of C++ files in tools/ is one program.
TOOL_SOURCES := $(sort $(wildcard tools/*/*.cpp))
TOOLS := $(sort $(patsubst tools/%/,$(B)/tools/%,$(dir $(TOOL_SOURCES))))
tools: $(TOOLS)

$(foreach tool,$(TOOLS),$(eval $(tool): $(call objects,$(filter tools/$(notdir $(tool))/%,$(TOOL_SOURCES))) $(LIB)))
$(TOOLS):
	$(call say,LD) $(link)

-include $(shell find $(B)/lib $(B)/obj -name '*.d' 2>/dev/null)
