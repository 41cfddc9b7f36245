// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/entropy/symbol_coder.h"

#include <cmath>

#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// Symbols with a skew that changes now and then, between bits of every probability.
template <class Coder>
void code_sequence(Coder& coder, int seed, int length) {
    Random random(seed);
    SymbolCounter parent;
    std::array<SymbolCounter, 3> counters;
    for (int i = 0; i < length; ++i) {
        const int symbol = random.chance(0.002 * seed) ? random.between(0, 3) : i / 3000 % 4;
        REQUIRE(counters[i % 3].code(coder, symbol, [&]() -> SymbolCounter& { return parent; }) == symbol);
        if (!random.chance(0.1)) continue;
        const auto one = static_cast<Probability>(std::array{1, 65535, random.between(1, 65535)}[random.between(0, 2)]);
        const bool bit = random.chance(0.5);
        REQUIRE(coder.bit(bit, one) == bit);
        const int count = random.between(0, 16);
        const int value = random.between(0, (1 << count) - 1);
        REQUIRE(coder.bits(value, count) == value);
    }
}

TEST_LOOP(symbols_and_bits_round_trip, 40) {
    const int length = iteration % 2 == 0 ? 30000 : iteration / 2;
    Bytes bytes = {255};
    SymbolWriter writer(bytes);
    code_sequence(writer, iteration, length);
    writer.finish();
    REQUIRE(bytes[0] == 255);
    ByteSpan in = ByteSpan(bytes).subspan(1);
    SymbolReader reader(in);
    code_sequence(reader, iteration, length);
}

TEST(a_counter_comes_close_to_the_entropy) {
    Random random(1);
    Bytes bytes;
    SymbolWriter writer(bytes);
    SymbolCounter parent;
    SymbolCounter counter;
    for (int i = 0; i < 80000; ++i) {
        const int symbol = std::array{1, 1, 1, 1, 0, 0, 2, 3}[random.between(0, 7)];
        counter.code(writer, symbol, [&]() -> SymbolCounter& { return parent; });
    }
    writer.finish();
    REQUIRE(std::abs(static_cast<double>(bytes.size()) / 17500 - 1) < 0.02);
}

}  // namespace
}  // namespace segdepth::test
