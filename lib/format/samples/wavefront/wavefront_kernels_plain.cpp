// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of each wavefront kernel.
#include <algorithm>
#include <cstdlib>

#include "format/samples/wavefront/wavefront_kernels.h"

namespace segdepth::samples {
namespace {

using namespace strip_symbol;  // NOLINT(*-using-namespace)

int whole_tiles(int count) { return (count + kTile - 1) / kTile * kTile; }

void gather(const std::array<const Sample*, kStrips>& rows, int count, StripValues* columns) {
    for (int x = 0; x < whole_tiles(count); ++x) {
        for (int k = 0; k < kStrips; ++k) columns[x][k] = rows[k][x];
    }
}

void scatter(const StripColumn* columns, int count, Sample top, Sample hole, const std::array<Sample*, kStrips>& rows) {
    for (int x = 0; x < whole_tiles(count); ++x) {
        for (int k = 0; k < kStrips; ++k)
            rows[k][x] = columns[x].hole[k] != 0 ? hole : std::min(columns[x].rank[k], top);
    }
}

// Appends a difference, limited to -limit..limit, as a signed digit. So a neighbourhood's negative has the negative.
int with(int shape, int difference, int limit) {
    return shape * (2 * limit + 1) + std::clamp(wrapped(difference), -limit, limit);
}

struct Context {
    int index;
    int sign;  // of the errors

    Context(int first, int shape) : index(first + std::abs(shape)), sign(shape < 0 ? -1 : 1) {}
};

Context context_of(const Round& round, int k) {
    const StripColumn* const here = round.here;
    const StripColumn* const above = round.above;
    const int rise = wrapped(here[-1].rise[k]);
    const int slope = wrapped(above[0].rank[k] - above[-1].rank[k]);
    const int ahead = above[1].rank[k] - above[0].rank[k];
    const int bend = rise - above[-1].rise[k];
    int holes = 0;
    for (const StripColumn* column : {&above[-1], &above[1], &above[0], &here[-1]}) {
        holes = 2 * holes + (column->hole[k] & 1);
    }
    if (holes != 0) {
        return {kFirstHoleContext + (holes - 1) * kContextsOfHoles,
                with(with(with(0, rise, 2), slope, 2), above[0].rise[k], 1)};
    }
    if (std::abs(rise) > 1 || std::abs(slope) > 1) {
        // On a steep surface the slopes say little, and their changes much.
        int shape = with(with(with(0, ahead - slope, 2), bend, 2), above[2].rank[k] - above[1].rank[k] - ahead, 2);
        shape = with(shape, here[-1].rank[k] - here[-2].rank[k] - slope, 2);
        return {kFirstSteepContext, with(with(shape, above[3].rise[k] - above[0].rise[k], 2), above[-1].rise[k], 1)};
    }
    int shape = with(with(with(with(rise, slope, 1), ahead, 2), bend, 1), (*round.hints)[k], 1);
    shape = with(shape, above[3].rank[k] - above[1].rank[k], 1);
    shape = with(shape, above[1].rise[k] + above[2].rise[k] + above[3].rise[k], 1);
    return {0, with(shape, here[-2].rise[k] + here[-3].rise[k], 1)};
}

// Where the plane fails at an edge, this neighbour is most often on the right side of it.
int other_side(const Round& round, int k) {
    if (std::abs(wrapped(round.here[-1].rise[k])) > kExact) return round.above[0].rank[k];
    const int slope = wrapped(round.above[0].rank[k] - round.above[-1].rank[k]);
    return std::abs(slope) > kExact ? round.here[-1].rank[k] : round.above[1].rank[k];
}

void learn(const Round& round) {
    for_each_strip(round.learners, [&](int k) {
        const int context = round.scratch->places[k] / 2;
        Distribution& starts = round.distributions->starts[context];
        std::uint8_t& updates = round.distributions->updates[context];
        for (int i = 1; i < kCount; ++i) {
            const int target = kDistributionTargets[round.scratch->symbols[k]][i];
            const int distance = std::clamp(target - starts[i] + round.dither, -32768, 32767);
            const int moved = starts[i] + ((distance * kLearningRates[updates][i] + 16384) >> 15);
            starts[i] = static_cast<std::int16_t>(std::clamp<int>(moved, kLowestStarts[i], kHighestStarts[i]));
        }
        if (updates < kMostUpdates) ++updates;
    });
}

// Returns the strip's bit if it escaped.
StripMask note(const Round& round, int k, Context context, int symbol) {
    round.scratch->places[k] = static_cast<Sample>(2 * context.index);
    round.scratch->symbols[k] = static_cast<Sample>(symbol);
    return symbol == kEscape ? 1U << k : 0;
}

void set_sample(const Round& round, int k, int rank, bool hole) {
    StripColumn& here = *round.here;
    here.rank[k] = hole ? round.above->rank[k] : static_cast<Sample>(rank);
    here.rise[k] = static_cast<Sample>(here.rank[k] - round.above->rank[k]);
    here.hole[k] = hole ? 65535 : 0;
}

StripMask choose_symbols(const Round& round, const AllowedRanks& allowed) {
    StripMask escapes = 0;
    *round.here = {};
    for (int k = 0; k < kStrips; ++k) {
        if (!has_strip(round.coded, k)) continue;
        const Context context = context_of(round, k);
        const auto predicted = static_cast<Sample>(round.above->rank[k] + round.here[-1].rise[k]);
        const bool hole = allowed.holes && (*allowed.low)[k] == kHoleRank;
        const int rank = std::min(std::max(predicted, (*allowed.low)[k]), (*allowed.high)[k]);
        const int error = context.sign * wrapped(rank - predicted);
        const int far = rank == other_side(round, k) ? kOtherSide : kEscape;
        const int symbol = hole ? kHole : std::abs(error) <= kExact ? error + kExact : far;
        escapes |= note(round, k, context, symbol);
        set_sample(round, k, rank, hole);
    }
    return escapes;
}

void model_symbols(const Round& round, StripIntervals& intervals) {
    intervals = {};
    for_each_strip(round.coded, [&](int k) {
        const Distribution& starts = round.distributions->starts[round.scratch->places[k] / 2];
        const int symbol = round.scratch->symbols[k];
        intervals[k] = starts[symbol] | start_of(starts, symbol + 1) % kProbabilityScale << 16;
    });
    learn(round);
}

int read_symbol(const Distribution& starts, StripReader& reader, int lane) {
    const int slot = reader.slots[lane];
    int symbol = kCount - 1;
    while (start_of(starts, symbol) > slot) --symbol;
    const int start = start_of(starts, symbol);
    std::uint32_t state = (start_of(starts, symbol + 1) - start) * reader.quotients[lane] + slot - start;
    if (state < kLeastState) state = state << 16 | *reader.words++;
    reader.set_state(lane, state);
    return symbol;
}

StripMask read_round(const Round& round, StripReader& reader) {
    StripMask escapes = 0;
    *round.here = {};
    for (int k = 0; k < kStrips; ++k) {
        if (!has_strip(round.coded, k)) continue;
        const Context context = context_of(round, k);
        const int symbol = read_symbol(round.distributions->starts[context.index], reader, k % kStates);
        escapes |= note(round, k, context, symbol);
        const int error = symbol < kHole ? context.sign * (symbol - kExact) : 0;
        const int near = round.above->rank[k] + round.here[-1].rise[k] + error;
        set_sample(round, k, symbol == kOtherSide ? other_side(round, k) : near, symbol == kHole);
    }
    learn(round);
    return escapes;
}

std::uint16_t* encode_intervals(const StripIntervals* rounds, std::size_t count, StripStates& states,
                                std::uint16_t* end) {
    while (count-- > 0) {
        const StripIntervals round = rounds[count];
        for (int k = kStrips - 1; k >= 0; --k) {
            const std::uint32_t start = round[k] & 0xFFFF;
            const std::uint32_t size = ((round[k] >> 16) - start - 1) % kProbabilityScale + 1;
            std::uint32_t& state = states[k % kStates];
            if (state >> 16 >= size) {
                *--end = static_cast<std::uint16_t>(state);
                state >>= 16;
            }
            state = state / size * kProbabilityScale + state % size + start;
        }
    }
    return end;
}

}  // namespace

const WavefrontKernels kPlainWavefrontKernels = {.gather = gather,
                                                 .scatter = scatter,
                                                 .choose_symbols = choose_symbols,
                                                 .read_round = read_round,
                                                 .model_symbols = model_symbols,
                                                 .encode_intervals = encode_intervals};

}  // namespace segdepth::samples
