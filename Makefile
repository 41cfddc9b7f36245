CXXFLAGS ?= -O2
LIB_FLAGS = -std=c++20 -fPIC -ffp-contract=off -fno-math-errno -Wall -Wextra -Ilib -Ilib/include -isystem /usr/include/eigen3
LIB_OBJECTS = $(patsubst %.cpp,build/%.o,$(shell find lib -name '*.cpp'))

lib: build/lib/libsegdepth.a
.PHONY: lib

build/lib/libsegdepth.a: $(LIB_OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

build/%.o: %.cpp
	@mkdir -p $(@D)
	$(CXX) $(LIB_FLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@

-include $(LIB_OBJECTS:.o=.d)
