// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of each wavefront kernel.
#include <algorithm>
#include <cstdlib>

#include "format/samples/wavefront/wavefront_kernels.h"

namespace segdepth::samples {
namespace {

using namespace strip_symbol;  // NOLINT(*-using-namespace)

int wrapped(int difference) { return static_cast<std::int16_t>(difference); }

// Appends a difference, limited to -limit..limit, to a context.
int with(int context, int difference, int limit) {
    return context * (2 * limit + 1) + std::clamp(wrapped(difference), -limit, limit) + limit;
}

int context_of(const StripColumn* here, const StripColumn* above, int k) {
    const int rise = wrapped(here[-1].rise[k]);
    const int slope = wrapped(above[0].rank[k] - above[-1].rank[k]);
    const int ahead = above[1].rank[k] - above[0].rank[k];
    const int behind = here[-1].rank[k] - here[-2].rank[k];
    int holes = 0;
    for (const StripColumn* column : {&above[2], &here[-2], &above[-1], &above[1], &above[0], &here[-1]}) {
        holes = 2 * holes + (column->hole[k] & 1);
    }
    if (holes % 16 != 0) return kFirstHoleContext + with(with(holes, ahead - rise, 1), slope + rise, 1);
    if (std::abs(rise) > 1 || std::abs(slope) > 1) {
        // On a steep surface the slopes say nothing, and their changes do.
        int context = with(with(0, rise - here[-2].rise[k], 2), above[0].rise[k] - above[-1].rise[k], 2);
        context = with(with(context, ahead - slope, 2), above[-1].rise[k] - above[-2].rise[k], 1);
        return kFirstSteepContext + with(context, behind - slope, 1);
    }
    const int context = with(with(with(with(0, rise, 1), slope, 1), ahead - rise, 2), behind, 1);
    return with(with(context, above[0].rise[k], 1), above[2].rank[k] - above[1].rank[k], 1);
}

bool has(StripMask strips, int k) { return (strips >> k & 1) != 0; }
std::uint32_t start_of(std::uint32_t interval) { return interval & 0xFFFF; }
std::uint32_t size_of(std::uint32_t interval) {
    return ((interval >> 16) - start_of(interval) - 1) % kProbabilityScale + 1;
}

// A column's symbols. All are coded before any is learnt.
struct ColumnSymbols {
    std::array<int, kStrips> contexts{};
    std::array<int, kStrips> symbols{};
    StripMask learners = 0;
    StripMask escapes = 0;

    // Returns the symbol's interval.
    std::uint32_t note(const StripModels& models, int k, int context, int symbol) {
        const std::int16_t* const starts = &models.starts[context * kCount];
        contexts[k] = context;
        symbols[k] = symbol;
        if (starts[1] % 2 == 1) learners |= 1U << k;
        if (symbol == kEscape) escapes |= 1U << k;
        return starts[symbol] | starts[symbol + 1] << 16;
    }

    void teach(StripModels& models) const {
        for (int k = 0; k < kStrips; ++k) {
            if (!has(learners, k)) continue;
            std::uint8_t& updates = models.updates[contexts[k]];
            for (int i = 1; i < kCount; ++i) {
                std::int16_t& start = models.starts[contexts[k] * kCount + i];
                const int change =
                    ((kDistributionTargets[symbols[k]][i] - start) * kLearningRates[updates] + 16384) >> 15;
                start = static_cast<std::int16_t>(((start + change) & ~1) | (updates + 1 < kYoungUpdates ? 1 : 0));
            }
            if (updates < kMostUpdates) ++updates;
        }
    }
};

void set_sample(const ColumnJob& job, int k, int rank, bool hole) {
    StripColumn& here = *job.here;
    here.rank[k] = hole ? job.above->rank[k] : static_cast<Sample>(rank);
    here.rise[k] = static_cast<Sample>(here.rank[k] - job.above->rank[k]);
    here.hole[k] = hole ? 65535 : 0;
    here.index[k] = here.rank[k] | here.hole[k];
}

StripMask write_column(StripModels& models, const ColumnJob& job, const AllowedRanks& allowed,
                       StripIntervals& intervals) {
    ColumnSymbols column{.learners = job.learners};
    *job.here = {};
    intervals = {};
    for (int k = 0; k < kStrips; ++k) {
        if (!has(job.coded, k)) continue;
        const auto predicted = static_cast<Sample>(job.above->rank[k] + job.here[-1].rise[k]);
        const bool hole = allowed[k].low > allowed[k].high;
        const int rank = std::min(std::max(predicted, allowed[k].low), allowed[k].high);
        const int error = wrapped(rank - predicted);
        const int far = rank == job.above[1].rank[k] ? kNorthEast : kEscape;
        const int symbol = hole ? kHole : std::abs(error) <= kExact ? error + kExact : far;
        intervals[k] = column.note(models, k, context_of(job.here, job.above, k), symbol);
        set_sample(job, k, rank, hole);
    }
    column.teach(models);
    return column.escapes;
}

StripMask read_column(StripModels& models, const ColumnJob& job, StripReader& reader) {
    ColumnSymbols column{.learners = job.learners};
    *job.here = {};
    for (int k = 0; k < kStrips; ++k) {
        std::uint32_t& state = reader.states[k];
        if (has(job.coded, k)) {
            const int context = context_of(job.here, job.above, k);
            const int slot = static_cast<int>(state % kProbabilityScale);
            int symbol = kCount - 1;
            while (models.starts[context * kCount + symbol] > slot) --symbol;
            const std::uint32_t interval = column.note(models, k, context, symbol);
            state = size_of(interval) * (state >> kProbabilityBits) + slot - start_of(interval);
            const int near = job.above->rank[k] + job.here[-1].rise[k] + (symbol < kHole ? symbol - kExact : 0);
            set_sample(job, k, symbol == kNorthEast ? job.above[1].rank[k] : near, symbol == kHole);
        }
        if (state < kLeastState) reader.refill(k);
    }
    column.teach(models);
    return column.escapes;
}

std::uint8_t* encode_intervals(const StripIntervals* columns, std::size_t count, StripStates& states,
                               std::uint8_t* end) {
    while (count-- > 0) {
        for (int k = kStrips - 1; k >= 0; --k) {
            const std::uint32_t interval = columns[count][k];
            const std::uint32_t size = size_of(interval);
            std::uint32_t& state = states[k];
            if (state >> (32 - kProbabilityBits) >= size) {
                *--end = static_cast<std::uint8_t>(state >> 8);
                *--end = static_cast<std::uint8_t>(state);
                state >>= 16;
            }
            state = state / size * kProbabilityScale + state % size + start_of(interval);
        }
    }
    return end;
}

}  // namespace

const WavefrontKernels kPlainWavefrontKernels = {
    .write_column = write_column, .read_column = read_column, .encode_intervals = encode_intervals};

}  // namespace segdepth::samples
