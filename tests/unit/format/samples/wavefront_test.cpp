// SPDX-License-Identifier: LGPL-2.1-or-later
// The wavefront coder's kernels against their plain twins. sample_coder_test.cpp checks its promises.
#include <tuple>
#include <vector>

#include "format/samples/wavefront/wavefront_kernels.h"
#include "support/kernels.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace samples;  // NOLINT(*-using-namespace)

// Any neighbours of one column, and what the writer may make of it.
struct Surroundings {
    std::array<StripColumn, 3> row{};
    std::array<StripColumn, 5> above{};
    AllowedRanks allowed{};
    StripMask coded;
    StripMask learners;

    Surroundings(Random& random, double roughness)
        : coded(random.chance(0.8) ? ~0U : static_cast<StripMask>(random.next())),
          learners(coded & static_cast<StripMask>(random.next())) {
        for (int k = 0; k < kStrips; ++k) {
            const int level = std::array{0, 32767, 65535, 1000}[k % 4];
            const auto near = [&](int centre) {
                if (random.chance(roughness / 8)) return static_cast<Sample>(random.next());
                return static_cast<Sample>(centre + (random.chance(roughness) ? random.between(-3, 3) : 0));
            };
            const auto fill = [&](StripColumn& column) {
                column.rank[k] = near(level);
                column.rise[k] = near(0);
                column.hole[k] = random.chance(roughness / 8) ? 65535 : 0;
            };
            std::ranges::for_each(row, fill);
            std::ranges::for_each(above, fill);
            const Sample low = near(level);
            allowed[k] = random.chance(roughness / 8) ? kHoleRange : RankRange{low, std::max(low, near(low))};
        }
    }

    ColumnJob job(ColumnScratch& scratch) { return {&row[2], &above[2], coded, learners, &scratch}; }
};

TEST_LOOP(wavefront_kernels_match_their_plain_twins_and_read_what_they_wrote, 4) {
    const auto run = [&](const WavefrontKernels& kernels) {
        Random random(iteration);
        std::vector<Surroundings> columns;
        std::vector<StripIntervals> intervals(300);
        std::vector<StripColumn> results;
        std::vector<StripMask> escapes;
        std::vector<StripModels> models(2);
        ColumnScratch scratch{};
        for (StripIntervals& column : intervals) {
            Surroundings& around = columns.emplace_back(random, 0.01 + 0.2 * iteration);
            escapes.push_back(kernels.write_column(models[0], around.job(scratch), around.allowed, column));
            results.push_back(around.row[2]);
        }
        StripReader reader;
        reader.states.fill(kLeastState);
        Bytes words(2 * intervals.size() * kStrips);
        std::uint8_t* const end = words.data() + words.size();
        reader.words = {kernels.encode_intervals(intervals.data(), intervals.size(), reader.states, end), end};

        for (std::size_t i = 0; i < columns.size(); ++i) {
            REQUIRE(kernels.read_column(models[1], columns[i].job(scratch), reader) == escapes[i]);
            REQUIRE(escapes[i] != 0 || columns[i].row[2] == results[i]);
            results.push_back(columns[i].row[2]);
        }
        REQUIRE(reader.words.empty() && std::ranges::count(reader.states, kLeastState) == kStrips);
        REQUIRE(models[0] == models[1]);
        return std::tuple(intervals, results, escapes, words, models);
    };
    require_plain_results(wavefront_kernels, kPlainWavefrontKernels, run);
}

// The vector kernel divides in floating point.
TEST(intervals_of_every_size_are_coded_exactly) {
    const auto run = [](const WavefrontKernels& kernels) {
        Random random(1);
        std::vector<StripStates> results;
        Bytes words(2 * kStrips);
        for (std::uint32_t size = 2; size <= kProbabilityScale; ++size) {
            StripIntervals column;
            column.fill(size % kProbabilityScale << 16);
            StripStates& states = results.emplace_back();
            for (int k = 0; k < kStrips; ++k) {
                // On both sides of a multiple of the size, with the largest quotients too.
                const std::uint32_t quotient = k < 8 ? (1 << 17) - 1 : random.between(1 << 16, (1 << 17) - 1);
                states[k] = quotient * size + std::array{0U, 1U, size - 1, ~0U}[k % 4];
            }
            kernels.encode_intervals(&column, 1, states, words.data() + words.size());
        }
        return results;
    };
    require_plain_results(wavefront_kernels, kPlainWavefrontKernels, run);
}

}  // namespace
}  // namespace segdepth::test
