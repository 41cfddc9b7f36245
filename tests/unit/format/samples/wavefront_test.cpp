// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels of both wavefront coders against their plain twins. sample_coder_test.cpp checks their promises.
#include <memory>
#include <tuple>
#include <vector>

#include "format/samples/wavefront/strip_network_kernels.h"
#include "format/samples/wavefront/wavefront_kernels.h"
#include "support/kernels.h"
#include "support/synthetic.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

using namespace samples;  // NOLINT(*-using-namespace)

// Each strip's ranks lie about one of these, where 16-bit arithmetic wraps.
int level_of(int k) { return std::array{0, 32767, 65535, 1000}[k % 4]; }

struct Ranks {
    Random& random;
    double roughness;

    Sample near(int centre) {
        if (random.chance(roughness / 8))
            return static_cast<Sample>(random.chance(0.2) ? centre + 32768 : random.next());
        return static_cast<Sample>(centre + (random.chance(roughness) ? random.between(-3, 3) : 0));
    }
    Sample hole() { return random.chance(roughness / 8) ? 65535 : 0; }
    StripMask strips() {
        return random.chance(0.7) ? ~0U : static_cast<StripMask>(random.next()) >> random.between(0, 31);
    }
};

// Any neighbours of one round, and what the writer may make of it.
struct AnyRound {
    std::array<StripColumn, 4> row{};
    std::array<StripColumn, 5> above{};
    StripValues hints{};
    StripValues low{};
    StripValues high{};
    StripMask coded;
    StripMask learners;
    int dither;

    explicit AnyRound(Ranks any)
        : coded(any.strips()),
          learners(coded & static_cast<StripMask>(any.random.next())),
          dither(any.random.between(-128, 127)) {
        for (int k = 0; k < kStrips; ++k) {
            const auto fill = [&](StripColumn& column) {
                column.rank[k] = any.near(level_of(k));
                column.rise[k] = any.near(0);
                column.hole[k] = any.hole();
            };
            std::ranges::for_each(row, fill);
            std::ranges::for_each(above, fill);
            hints[k] = any.near(0);
            low[k] = any.near(level_of(k));
            high[k] = std::max(low[k], any.near(low[k]));
        }
    }

    Round round(Distributions& models, RoundScratch& scratch) {
        return {&models, &row[3], &above[1], &hints, &scratch, coded, learners, dither};
    }
};

TEST_LOOP(wavefront_kernels_match_their_plain_twins_and_read_what_they_wrote, 4) {
    const auto run = [&](const WavefrontKernels& kernels) {
        Random random(iteration);
        std::vector<AnyRound> rounds;
        std::vector<StripIntervals> intervals(300);
        std::vector<StripColumn> results;
        std::vector<StripMask> escapes;
        std::vector<Distributions> models(2, first_distributions());
        RoundScratch scratch{};
        for (StripIntervals& round_intervals : intervals) {
            AnyRound& any = rounds.emplace_back(Ranks{random, 0.01 + 0.2 * iteration});
            const Round round = any.round(models[0], scratch);
            escapes.push_back(kernels.choose_symbols(round, {&any.low, &any.high, iteration % 2 == 0}));
            kernels.model_symbols(round, round_intervals);
            results.push_back(any.row[3]);
        }
        StripStates states;
        states.fill(kLeastState);
        std::vector<std::uint16_t> words((intervals.size() + 2) * kStrips);
        std::uint16_t* const end = &words[words.size() - kStrips];
        StripReader reader;
        reader.words = kernels.encode_intervals(intervals.data(), intervals.size(), states, end);
        const std::vector<std::uint16_t> written(reader.words, static_cast<const std::uint16_t*>(end));
        for (int k = 0; k < kStates; ++k) reader.set_state(k, states[k]);

        for (std::size_t i = 0; i < rounds.size(); ++i) {
            REQUIRE(kernels.read_round(rounds[i].round(models[1], scratch), reader) == escapes[i]);
            REQUIRE(escapes[i] != 0 || rounds[i].row[3] == results[i]);
            results.push_back(rounds[i].row[3]);
        }
        REQUIRE(reader.words == end && models[0] == models[1]);
        return std::tuple(results, escapes, states, written, models[0]);
    };
    require_plain_results(wavefront_kernels, kPlainWavefrontKernels, run);
}

// The vector kernel divides in floating point.
TEST(intervals_of_every_size_are_coded_exactly) {
    const auto run = [](const WavefrontKernels& kernels) {
        Random random(1);
        std::vector<StripStates> results;
        std::array<std::uint16_t, 2 * kStrips> words{};
        for (std::uint32_t size = 2; size <= kProbabilityScale; ++size) {
            StripIntervals round{};
            StripStates& states = results.emplace_back();
            for (int k = 0; k < kStates; ++k) {
                round[k + kStates] = size % kProbabilityScale << 16;
                // On both sides of a multiple of the size, with the largest quotients too.
                const std::uint32_t quotient = k < 4 ? 65535 : random.between(32768, 65535);
                states[k] = quotient * size + std::array{0U, 1U, size - 1, ~0U}[k % 4];
            }
            kernels.encode_intervals(&round, 1, states, words.data() + words.size());
        }
        return results;
    };
    require_plain_results(wavefront_kernels, kPlainWavefrontKernels, run);
}

TEST(rows_become_columns_and_columns_rows) {
    const auto run = [](const WavefrontKernels& kernels) {
        Random random(1);
        DepthPlane plane = noise_depth(random, 16, kStrips, 16);
        std::array<const Sample*, kStrips> from{};
        std::array<Sample*, kStrips> to{};
        for (int k = 0; k < kStrips; ++k) from[k] = to[k] = plane.row(k);
        std::vector<StripValues> gathered(16);
        kernels.gather(from, 11, gathered.data());
        std::vector<StripColumn> columns(16);
        for (int x = 0; x < 16; ++x) {
            columns[x].rank = gathered[15 - x];
            columns[x].hole[x + 9] = 65535;
        }
        kernels.scatter(columns.data(), 11, 50000, 50001, to);
        return std::pair(gathered, plane);
    };
    require_plain_results(wavefront_kernels, kPlainWavefrontKernels, run);
}

// Any neighbours of one round of the network.
struct AnyTraces {
    std::array<std::array<TraceColumn, 2 * kStripMargin + 1>, 3> rows{};
    std::array<std::array<StripValues, 3>, 3> means{};
    StripValues holes{};

    explicit AnyTraces(Ranks any) {
        for (int k = 0; k < kStrips; ++k) {
            for (int y = 0; y < 3; ++y) {
                for (TraceColumn& column : rows[y]) {
                    for (StripValues& trace : column) trace[k] = static_cast<Sample>(any.random.between(-8192, 8192));
                    column[kRankTrace][k] = any.near(level_of(k));
                    column[kHoleTrace][k] = any.hole();
                }
                for (StripValues& mean : means[y]) mean[k] = any.near(any.near(level_of(k)) << kMeanFraction);
            }
            holes[k] = any.hole();
        }
    }

    Surroundings surroundings(bool temporal, StripMask inside) {
        Surroundings around{{}, {}, &holes, inside};
        for (int y = 0; y < 3; ++y) {
            around.rows[y] = &rows[y][kStripMargin];
            if (temporal) around.means[y] = &means[y][1];
        }
        return around;
    }
};

TEST_LOOP(the_strip_network_sees_what_its_plain_twin_does, 4) {
    const auto run = [&](const StripNetworkKernels& kernels) {
        Random random(iteration);
        std::vector<int> seen;
        for (int round = 0; round < 100; ++round) {
            Ranks any{random, 0.01 + 0.2 * iteration};
            AnyTraces traces(any);
            const Surroundings around = traces.surroundings(round % 2 == 0, any.strips());
            Description description{};
            kernels.describe(around, round % 3 == 0 ? 1000 : 65535, description);
            for_each_strip(around.inside & ~description.holes, [&](int k) {
                for (const auto& pairs : description.inputs) seen.insert(seen.end(), pairs[k].begin(), pairs[k].end());
                seen.insert(seen.end(),
                            {description.ups[k], description.calm_contexts[k], has_strip(description.calm, k)});
            });
            for_each_strip(around.inside, [&](int k) { (*around.rows[0])[kRankTrace][k] += any.near(0); });
            kernels.trace(around);
            for (const StripValues& trace : *around.rows[0]) seen.insert(seen.end(), trace.begin(), trace.end());
        }
        return seen;
    };
    require_plain_results(strip_network_kernels, kPlainStripNetworkKernels, run);
}

// The second run has numbers up to their limits.
TEST_LOOP(the_strip_network_computes_and_learns_as_its_plain_twin_does, 2) {
    const auto run = [&](const StripNetworkKernels& kernels) {
        Random random(iteration);
        const auto any = [&](int usual, int limit) {
            return static_cast<std::int16_t>(iteration == 0 ? random.between(-usual, usual)
                                                            : random.between(-limit, limit));
        };
        const auto layer = std::make_unique<StripLayer>();
        layer->mean_squares.fill(1000);
        for (int i = 0; i < kLayerWeights; ++i) layer->weights.move(i, any(300, 5000));
        std::vector<QuestionWeights> questions(kFirstQuestions + 1);
        for (QuestionWeights& question : questions) {
            for (int u = 0; u < kStripUnits; ++u) question.move(u, any(300, 5000));
        }
        Description description{};
        StripBatch batch{};
        for (int n = 0; n < kStripBatch; ++n) {
            for (int i = 0; i < kStripInputs; ++i)
                batch.inputs[i / 2][n][i % 2] = description.inputs[i / 2][n][i % 2] = any(4000, 2 * kInputUnit);
            for (InputPair& gradient : batch.gradients[n]) gradient.fill(any(1000, 32767));
        }
        Activations activations{};
        kernels.forward(*layer, questions.data(), description, 0x8F00F3F1, activations);
        const std::int32_t sum = kernels.dot(questions.back(), activations.units[0]);
        std::array<float, kStripUnits> gradients{};
        for (QuestionWeights& question : questions)
            kernels.backward(question, activations.units[0], 0.7F, -0.01F, gradients.data());
        kernels.update(*layer, batch, 1.3F);
        return std::tuple(activations, sum, gradients, questions, *layer);
    };
    require_plain_results(strip_network_kernels, kPlainStripNetworkKernels, run);
}

}  // namespace
}  // namespace segdepth::test
