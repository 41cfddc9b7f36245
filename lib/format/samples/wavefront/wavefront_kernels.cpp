// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/wavefront_kernels.h"

#include <bit>
#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/wavefront/wavefront_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
// A distribution needs a vector of eight.
const WavefrontKernels& wavefront_kernels() { return kPlainWavefrontKernels; }
#else
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using namespace strip_symbol;  // NOLINT(*-using-namespace)

using DistributionTag = hn::FixedTag<std::int16_t, kCount>;
using StripTag = hn::CappedTag<std::int16_t, kStrips>;
using RankTag = hn::RebindToUnsigned<StripTag>;
using StripVector = hn::Vec<StripTag>;
using StateTag = hn::CappedTag<std::uint32_t, kStrips>;
using StateVector = hn::Vec<StateTag>;

HWY_INLINE int strip_lanes() { return static_cast<int>(hn::Lanes(StripTag())); }
HWY_INLINE StripVector same(int value) { return hn::Set(StripTag(), static_cast<std::int16_t>(value)); }
HWY_INLINE StripVector as_signed(hn::Vec<RankTag> ranks) { return hn::BitCast(StripTag(), ranks); }
HWY_INLINE hn::Vec<RankTag> as_ranks(StripVector vector) { return hn::BitCast(RankTag(), vector); }
HWY_INLINE StripVector get(const StripValues& values, int k) { return as_signed(hn::LoadU(RankTag(), &values[k])); }
HWY_INLINE void put(StripVector vector, StripValues& values, int k) {
    hn::StoreU(as_ranks(vector), RankTag(), &values[k]);
}
HWY_INLINE StripVector within(StripVector value, int limit) {
    return hn::Min(hn::Max(value, same(-limit)), same(limit));
}

// Unlike the plain twin's, its digits are signed, so that their offsets can be added at once.
HWY_INLINE StripVector with(StripVector context, StripVector difference, int limit) {
    return hn::Add(hn::Mul(context, same(2 * limit + 1)), within(difference, limit));
}

template <class Tag>
HWY_INLINE StripMask to_strips(Tag tag, hn::Mask<Tag> mask, int k) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(tag, mask, bytes.data());
    return (bytes[0] | bytes[1] << 8 | bytes[2] << 16 | StripMask{bytes[3]} << 24) << k;
}

HWY_INLINE hn::Mask<StripTag> from_strips(StripMask strips, int k) {
    std::array<std::uint8_t, 8> bytes{};
    for (int i = 0; i < 4; ++i) bytes[i] = static_cast<std::uint8_t>(strips >> k >> (8 * i));
    return hn::LoadMaskBits(StripTag(), bytes.data());
}

// Where each strip's distribution starts.
HWY_INLINE void find_distributions(const ColumnJob& job, StripValues& offsets) {
    const StripColumn* const here = job.here;
    const StripColumn* const above = job.above;
    for (int k = 0; k < kStrips; k += strip_lanes()) {
        const StripVector rise = get(here[-1].rise, k);
        const StripVector slope = hn::Sub(get(above[0].rank, k), get(above[-1].rank, k));
        const StripVector ahead = hn::Sub(get(above[1].rank, k), get(above[0].rank, k));
        const StripVector behind = hn::Sub(get(here[-1].rank, k), get(here[-2].rank, k));

        StripVector gentle = with(with(with(within(rise, 1), slope, 1), hn::Sub(ahead, rise), 2), behind, 1);
        gentle = with(gentle, get(above[0].rise, k), 1);
        gentle = with(gentle, hn::Sub(get(above[2].rank, k), get(above[1].rank, k)), 1);
        gentle = hn::Add(gentle, same(kFirstSteepContext / 2));

        StripVector steep = within(hn::Sub(rise, get(here[-2].rise, k)), 2);
        steep = with(steep, hn::Sub(get(above[0].rise, k), get(above[-1].rise, k)), 2);
        steep = with(steep, hn::Sub(ahead, slope), 2);
        steep = with(steep, hn::Sub(get(above[-1].rise, k), get(above[-2].rise, k)), 1);
        steep = hn::Add(with(steep, hn::Sub(behind, slope), 1), same((kFirstSteepContext + kFirstHoleContext) / 2));

        StripVector holes = same(0);
#pragma GCC unroll 6
        for (const StripColumn* column : {&above[2], &here[-2], &above[-1], &above[1], &above[0], &here[-1]}) {
            holes = hn::Sub(hn::Add(holes, holes), get(column->hole, k));
        }
        const StripVector beside_hole =
            hn::Add(with(with(holes, hn::Sub(ahead, rise), 1), hn::Add(slope, rise), 1), same(kFirstHoleContext + 4));

        const auto is_gentle = hn::And(hn::Eq(rise, within(rise, 1)), hn::Eq(slope, within(slope, 1)));
        const auto is_whole = hn::Eq(hn::And(holes, same(15)), same(0));
        const StripVector context = hn::IfThenElse(is_whole, hn::IfThenElse(is_gentle, gentle, steep), beside_hole);
        put(hn::Mul(hn::IfThenElse(from_strips(job.coded, k), context, same(kIdleContext)), same(kCount)), offsets, k);
    }
}

HWY_INLINE void set_samples(const ColumnJob& job, int k, StripVector rank, hn::Mask<StripTag> is_hole) {
    const auto coded = from_strips(job.coded, k);
    const StripVector north = get(job.above->rank, k);
    const StripVector hole = hn::VecFromMask(StripTag(), hn::And(coded, is_hole));
    rank = hn::IfThenElseZero(coded, hn::IfThenElse(is_hole, north, rank));
    put(rank, job.here->rank, k);
    put(hn::IfThenElseZero(coded, hn::Sub(rank, north)), job.here->rise, k);
    put(hole, job.here->hole, k);
    put(hn::Or(rank, hole), job.here->index, k);
}

HWY_INLINE std::uint32_t interval_at(const std::int16_t* start) {
    std::uint32_t both = 0;
    std::memcpy(&both, start, sizeof both);
    return std::endian::native == std::endian::little ? both : std::rotl(both, 16);
}

HWY_INLINE int state_lanes() { return static_cast<int>(hn::Lanes(StateTag())); }
HWY_INLINE StateVector word(std::uint32_t value) { return hn::Set(StateTag(), value); }
HWY_INLINE StateVector starts_of(StateVector intervals) { return hn::And(intervals, word(0xFFFF)); }
HWY_INLINE StateVector sizes_of(StateVector intervals) {
    const StateVector less_one = hn::Sub(hn::Sub(hn::ShiftRight<16>(intervals), intervals), word(1));
    return hn::Add(hn::And(less_one, word(kProbabilityScale - 1)), word(1));
}

// The bits of an interval of which at least one is set if its distribution is young.
constexpr std::uint32_t kYoungBits = 0x10001;

HWY_INLINE StripMask find_young(const StripIntervals& intervals) {
    StripMask young = 0;
    for (int k = 0; k < kStrips; k += state_lanes()) {
        const StateVector odd = hn::And(hn::LoadU(StateTag(), &intervals[k]), word(kYoungBits));
        young |= to_strips(StateTag(), hn::Ne(odd, word(0)), k);
    }
    return young;
}

HWY_INLINE void learn(StripModels& models, StripMask learners, const StripValues& offsets, const StripValues& symbols) {
    const DistributionTag d;
    static constexpr std::array<Distribution, 2> kParities = {{{}, {0, 1, 1, 1, 1, 1, 1, 1}}};
    for (; learners != 0; learners &= learners - 1) {
        const int k = std::countr_zero(learners);
        std::int16_t* const starts = &models.starts[offsets[k]];
        std::uint8_t& updates = models.updates[offsets[k] / kCount];
        const int age = updates;
        const auto old = hn::LoadU(d, starts);
        const auto distance = hn::Sub(hn::LoadU(d, kDistributionTargets[symbols[k]].data()), old);
        const auto moved = hn::Add(old, hn::MulFixedPoint15(distance, hn::Set(d, kLearningRates[age])));
        const auto parity = hn::LoadU(d, kParities[age + 1 < kYoungUpdates ? 1 : 0].data());
        hn::StoreU(hn::Or(hn::And(moved, hn::Set(d, -2)), parity), d, starts);
        updates = static_cast<std::uint8_t>(std::min(age + 1, kMostUpdates));
    }
}

StripMask write_column(StripModels& models, const ColumnJob& whole_job, const AllowedRanks& allowed,
                       StripIntervals& intervals) {
    const ColumnJob job = whole_job;
    auto& [offsets, symbols, places, unused] = *job.scratch;
    find_distributions(job, offsets);
    StripMask escapes = 0;
    for (int k = 0; k < kStrips; k += strip_lanes()) {
        hn::Vec<RankTag> low;
        hn::Vec<RankTag> high;
        hn::LoadInterleaved2(RankTag(), reinterpret_cast<const Sample*>(&allowed[k]), low, high);
        const StripVector predicted = hn::Add(get(job.above->rank, k), get(job.here[-1].rise, k));
        const StripVector rank = as_signed(hn::Min(hn::Max(as_ranks(predicted), low), high));
        const StripVector error = hn::Sub(rank, predicted);
        const auto hole = hn::RebindMask(StripTag(), hn::Gt(low, high));
        StripVector symbol = hn::IfThenElse(hn::Eq(rank, get(job.above[1].rank, k)), same(kNorthEast), same(kEscape));
        symbol = hn::IfThenElse(hn::Eq(error, within(error, kExact)), hn::Add(error, same(kExact)), symbol);
        symbol = hn::IfThenElse(hole, same(kHole), symbol);
        put(symbol, symbols, k);
        put(hn::Add(symbol, get(offsets, k)), places, k);
        set_samples(job, k, rank, hole);
        escapes |= to_strips(StripTag(), hn::Eq(symbol, same(kEscape)), k);
    }
    std::uint32_t any = 0;
    HWY_FENCE;
#pragma GCC unroll 32
    for (int k = 0; k < kStrips; ++k) {
        intervals[k] = interval_at(&models.starts[places[k]]);
        any |= intervals[k];
        HWY_FENCE;
    }
    // Loading as a vector what was just stored in pieces stalls, and few distributions are young.
    learn(models, job.learners | ((any & kYoungBits) != 0 ? find_young(intervals) : 0), offsets, symbols);
    return escapes & job.coded;
}

// This goes strip by strip, since each distribution is a vector of its own. The symbols that it gives are one too high.
HWY_INLINE void find_symbols(const StripModels& models, const StripStates& states, ColumnScratch& scratch) {
    auto& [offsets, symbols, limits, intervals] = scratch;
    // No start is as high as 32767, so the highest slot may share that limit.
    for (int k = 0; k < kStrips; k += state_lanes()) {
        const StateVector slots = hn::And(hn::LoadU(StateTag(), &states[k]), word(kProbabilityScale - 1));
        const hn::Rebind<Sample, StateTag> narrow;
        hn::StoreU(hn::DemoteTo(narrow, hn::BitCast(hn::RebindToSigned<StateTag>(),
                                                    hn::Min(hn::Add(slots, word(1)), word(32767)))),
                   narrow, &limits[k]);
    }
    const DistributionTag d;
#pragma GCC unroll 32
    for (int k = 0; k < kStrips; ++k) {
        HWY_FENCE;
        const std::int16_t* const starts = &models.starts[offsets[k]];
        const std::size_t reached =
            hn::CountTrue(d, hn::Gt(hn::Set(d, static_cast<std::int16_t>(limits[k])), hn::LoadU(d, starts)));
        symbols[k] = static_cast<Sample>(reached);
        intervals[k] = interval_at(starts + reached - 1);
    }
    HWY_FENCE;
}

StripMask read_column(StripModels& models, const ColumnJob& whole_job, StripReader& reader) {
    const ColumnJob job = whole_job;
    auto& [offsets, symbols, limits, intervals] = *job.scratch;
    find_distributions(job, offsets);
    find_symbols(models, reader.states, *job.scratch);

    StripMask escapes = 0;
    for (int k = 0; k < kStrips; k += strip_lanes()) {
        const StripVector symbol = hn::Sub(get(symbols, k), same(1));
        const StripVector error = hn::IfThenElseZero(hn::Lt(symbol, same(kHole)), hn::Sub(symbol, same(kExact)));
        const StripVector near = hn::Add(hn::Add(get(job.above->rank, k), get(job.here[-1].rise, k)), error);
        const StripVector rank = hn::IfThenElse(hn::Eq(symbol, same(kNorthEast)), get(job.above[1].rank, k), near);
        put(symbol, symbols, k);
        set_samples(job, k, rank, hn::Eq(symbol, same(kHole)));
        escapes |= to_strips(StripTag(), hn::Eq(symbol, same(kEscape)), k);
    }
    StripMask low = 0;
    for (int k = 0; k < kStrips; k += state_lanes()) {
        const StateVector interval = hn::LoadU(StateTag(), &intervals[k]);
        const StateVector old = hn::LoadU(StateTag(), &reader.states[k]);
        const StateVector offset = hn::Sub(hn::And(old, word(kProbabilityScale - 1)), starts_of(interval));
        const StateVector state = hn::Add(hn::Mul(sizes_of(interval), hn::ShiftRight<kProbabilityBits>(old)), offset);
        hn::StoreU(state, StateTag(), &reader.states[k]);
        low |= to_strips(StateTag(), hn::Eq(hn::ShiftRight<16>(state), word(0)), k);
    }
    learn(models, job.learners | find_young(intervals), offsets, symbols);
    for (; low != 0; low &= low - 1) reader.refill(std::countr_zero(low));
    return escapes & job.coded;
}

// The quotient is below 2^17, so floats give it to within one, in any rounding mode.
HWY_INLINE StateVector divide(StateVector state, StateVector size) {
    const hn::RebindToSigned<StateTag> ints;
    const hn::RebindToFloat<StateTag> floats;
    const auto divisor = hn::BitCast(ints, size);
    const auto half = hn::ConvertTo(floats, hn::BitCast(ints, hn::ShiftRight<1>(state)));
    const auto guess = hn::ConvertTo(ints, hn::Mul(half, hn::Div(hn::Set(floats, 2), hn::ConvertTo(floats, divisor))));
    const auto rest = hn::Sub(hn::BitCast(ints, state), hn::Mul(guess, divisor));
    const auto too_low = hn::VecFromMask(ints, hn::Gt(rest, hn::Sub(divisor, hn::Set(ints, 1))));
    return hn::BitCast(StateTag(), hn::Sub(hn::Add(guess, hn::ShiftRight<31>(rest)), too_low));
}

std::uint8_t* encode_intervals(const StripIntervals* columns, std::size_t count, StripStates& states,
                               std::uint8_t* end) {
    const hn::RebindToSigned<StateTag> ints;
    alignas(64) StripStates before;
    while (count-- > 0) {
        StripMask full = 0;
        for (int k = 0; k < kStrips; k += state_lanes()) {
            const StateVector interval = hn::LoadU(StateTag(), &columns[count][k]);
            const StateVector size = sizes_of(interval);
            StateVector state = hn::LoadU(StateTag(), &states[k]);
            hn::StoreU(state, StateTag(), &before[k]);
            const auto top = hn::BitCast(ints, hn::ShiftRight<32 - kProbabilityBits>(state));
            const auto fits = hn::RebindMask(StateTag(), hn::Lt(top, hn::BitCast(ints, size)));
            full |= to_strips(StateTag(), hn::Not(fits), k);
            state = hn::IfThenElse(fits, state, hn::ShiftRight<16>(state));
            const StateVector gap = hn::Mul(divide(state, size), hn::Sub(word(kProbabilityScale), size));
            hn::StoreU(hn::Add(hn::Add(state, starts_of(interval)), gap), StateTag(), &states[k]);
        }
        end -= 2 * std::popcount(full);
        for (std::uint8_t* byte = end; full != 0; full &= full - 1) {
            const std::uint32_t state = before[std::countr_zero(full)];
            *byte++ = static_cast<std::uint8_t>(state);
            *byte++ = static_cast<std::uint8_t>(state >> 8);
        }
    }
    return end;
}

}  // namespace

const WavefrontKernels& wavefront_kernels() {
    static constexpr WavefrontKernels kKernels = {
        .write_column = write_column, .read_column = read_column, .encode_intervals = encode_intervals};
    return kKernels;
}
#endif

}  // namespace segdepth::samples::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth::samples {

SEGDEPTH_DISPATCH(WavefrontKernels, wavefront_kernels)

}  // namespace segdepth::samples
#endif
