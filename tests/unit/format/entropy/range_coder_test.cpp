// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/entropy/range_coder.h"

#include <climits>
#include <cmath>
#include <vector>

#include "format/entropy/models.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

TEST_LOOP(bits_come_back_at_about_their_information, 40) {
    Random random(iteration);
    std::vector<std::pair<bool, Probability>> bits(random.between(0, 4000));
    double information = 0;
    RangeWriter writer;
    for (auto& [value, one] : bits) {
        // Extreme probabilities make the long carries.
        one = random.chance(0.3) ? (random.chance(0.5) ? 1 : 65535) : random.between(1, 65535);
        value = random.chance(random.chance(0.02) ? 0.5 : one / 65536.0);
        information -= std::log2((value ? one : 65536 - one) / 65536.0);
        writer.bit(value, one);
    }
    const Bytes bytes = writer.finish();
    REQUIRE(8.0 * static_cast<double>(bytes.size()) <= 1.002 * information + 16);
    RangeReader reader(bytes);
    for (const auto& [value, one] : bits) REQUIRE(reader.bit(false, one) == value);
}

TEST(nothing_takes_no_bytes) { REQUIRE(RangeWriter().finish().empty()); }

TEST_LOOP(numbers_come_back_and_the_counter_agrees_with_the_writer, 10) {
    Random random(iteration);
    std::vector<int> numbers{0, (1 << 30) - 2, 2 - (1 << 30)};
    for (int i = 0; i < 500; ++i) numbers.push_back(random.between(-1000000, 1000000) >> random.between(0, 20));
    const auto code = [&](auto& coder) {
        NumberModel model;
        SymbolModel<5> symbols;
        for (const int number : numbers) {
            const auto small = static_cast<std::uint32_t>(std::abs(number) % 5);
            const bool reading = std::remove_reference_t<decltype(coder)>::kReading;
            REQUIRE(model.code_signed(coder, reading ? 0 : number, iteration) == number);
            REQUIRE(symbols.code(coder, reading ? 0 : static_cast<int>(small)) == static_cast<int>(small));
            REQUIRE(code_uniform(coder, reading ? 0 : small, 7) == small);
            REQUIRE(code_bits(coder, reading ? 0 : small, 3) == small);
        }
    };
    RangeWriter writer;
    BitCounter counter;
    code(writer);
    code(counter);
    REQUIRE(std::abs(writer.bits() - counter.bits()) < 0.005 * writer.bits());
    const Bytes bytes = writer.finish();
    RangeReader reader(bytes);
    code(reader);
}

TEST(a_writer_refuses_what_its_syntax_cannot_hold) {
    RangeWriter writer;
    REQUIRE_FAULT(Fault::internal, code_bits(writer, 8, 3));
    REQUIRE_FAULT(Fault::internal, code_uniform(writer, 7, 7));
    for (const int symbol : {-1, 3}) REQUIRE_FAULT(Fault::internal, SymbolModel<5>().code(writer, symbol, 3));
    for (const int number : {-1, NumberModel::kLargest + 1})
        REQUIRE_FAULT(Fault::internal, NumberModel().code(writer, number));
    REQUIRE_FAULT(Fault::internal, NumberModel().code_signed(writer, INT_MIN));
}

TEST(a_model_never_becomes_certain) {
    for (const bool value : {false, true}) {
        BitModel model;
        for (int i = 0; i < 10000; ++i) model.update(value);
        REQUIRE(model.cost(value) < 0.01F && model.cost(!value) < 12);
    }
}

}  // namespace
}  // namespace segdepth::test
