// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/wavefront_kernels.h"

#include <atomic>
#include <bit>
#include <cstring>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/samples/wavefront/wavefront_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/samples/wavefront/strip_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::samples::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
// A distribution needs a vector of eight.
const WavefrontKernels& wavefront_kernels() { return kPlainWavefrontKernels; }
#else
namespace {

using namespace strip_symbol;  // NOLINT(*-using-namespace)

template <class Lane>
HWY_INLINE void interleave(StripVector& a, StripVector& b) {
    const hn::Repartition<Lane, StripTag> d;
    const auto first = hn::BitCast(d, a);
    const auto second = hn::BitCast(d, b);
    a = as_signed(hn::InterleaveLower(d, first, second));
    b = as_signed(hn::InterleaveUpper(d, first, second));
}

// Transposes each block of eight lanes of load(0) to load(7), and gives the eight results to `use`. Vectors cannot be
// array elements on every target.
template <class Load, class Use>
HWY_INLINE void transpose(const Load& load, const Use& use) {
    // NOLINTNEXTLINE(*-isolate-declaration)
    StripVector a = load(0), b = load(1), c = load(2), d = load(3), e = load(4), f = load(5), g = load(6), h = load(7);
    interleave<std::int16_t>(a, b);
    interleave<std::int16_t>(c, d);
    interleave<std::int16_t>(e, f);
    interleave<std::int16_t>(g, h);
    interleave<std::int32_t>(a, c);
    interleave<std::int32_t>(b, d);
    interleave<std::int32_t>(e, g);
    interleave<std::int32_t>(f, h);
    interleave<std::int64_t>(a, e);
    interleave<std::int64_t>(c, g);
    interleave<std::int64_t>(b, f);
    interleave<std::int64_t>(d, h);
    use(a, e, c, g, b, f, d, h);
}

void gather(const std::array<const Sample*, kStrips>& rows, int count, StripValues* columns) {
    for (int k = 0; k < kStrips; k += kLanes) {
        for (int x = 0; x < count; x += kTile) {
            const auto load = [&](int i) HWY_ATTR {
                return from_blocks([&](int block) HWY_ATTR { return load_block(rows[k + block + i] + x); });
            };
            transpose(load, [&](auto... vectors) HWY_ATTR {
                StripValues* column = columns + x;
                (put(vectors, *column++, k), ...);
            });
        }
    }
}

HWY_INLINE void store_blocks(StripVector vector, Sample* const* rows, int x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
    hn::StoreU(hn::LowerHalf(BlockTag(), vector), BlockTag(), reinterpret_cast<std::int16_t*>(rows[0] + x));
    hn::StoreU(hn::UpperHalf(BlockTag(), vector), BlockTag(), reinterpret_cast<std::int16_t*>(rows[8] + x));
#else
    put(vector, rows[0], x);
#endif
}

void scatter(const StripColumn* columns, int count, Sample top, Sample hole, const std::array<Sample*, kStrips>& rows) {
    for (int k = 0; k < kStrips; k += kLanes) {
        for (int x = 0; x < count; x += kTile) {
            const auto load = [&](int i) HWY_ATTR {
                const auto rank = hn::Min(as_ranks(get(columns[x + i].rank, k)), as_ranks(same(top)));
                return hn::IfThenElse(hn::MaskFromVec(get(columns[x + i].hole, k)), same(hole), as_signed(rank));
            };
            transpose(load, [&](auto... vectors) HWY_ATTR {
                Sample* const* row = &rows[k];
                (store_blocks(vectors, row++, x), ...);
            });
        }
    }
}

// Adds a digit of the plain twin's, but in any order. Those of the current row come last, since they are known last.
HWY_INLINE StripVector with(StripVector shape, StripVector difference, int limit, int weight) {
    return hn::Add(shape, hn::Mul(within(difference, limit), same(weight)));
}

// Notes the contexts of the strips from k on.
HWY_INLINE void find_contexts(const Round& round, int k, StripLanes coded) {
    const StripColumn* const here = round.here;
    const StripColumn* const above = round.above;
    const StripVector rise = get(here[-1].rise, k);
    const StripVector slope = hn::Sub(get(above[0].rank, k), get(above[-1].rank, k));
    const StripVector ahead = hn::Sub(get(above[1].rank, k), get(above[0].rank, k));
    const StripVector bend = hn::Sub(rise, get(above[-1].rise, k));

    StripVector gentle = within(hn::Add(get(here[-2].rise, k), get(here[-3].rise, k)), 1);
    gentle = with(gentle, hn::Add(hn::Add(get(above[1].rise, k), get(above[2].rise, k)), get(above[3].rise, k)), 1, 3);
    gentle = with(gentle, hn::Sub(get(above[3].rank, k), get(above[1].rank, k)), 1, 9);
    gentle = with(with(with(gentle, get(*round.hints, k), 1, 27), ahead, 2, 243), slope, 1, 1215);
    gentle = with(hn::Add(gentle, hn::Mul(rise, same(3645))), bend, 1, 81);

    StripVector steep = within(get(above[-1].rise, k), 1);
    steep = with(steep, hn::Sub(get(above[3].rise, k), get(above[0].rise, k)), 2, 3);
    steep = with(steep, hn::Sub(hn::Sub(get(above[2].rank, k), get(above[1].rank, k)), ahead), 2, 75);
    steep = with(steep, hn::Sub(ahead, slope), 2, 1875);
    steep = with(steep, hn::Sub(get(here[-1].rank, k), hn::Add(get(here[-2].rank, k), slope)), 2, 15);
    steep = with(steep, bend, 2, 375);

    const auto is_gentle = hn::And(hn::Eq(rise, within(rise, 1)), hn::Eq(slope, within(slope, 1)));
    StripVector shape = hn::IfThenElse(is_gentle, gentle, steep);
    StripVector first = hn::IfThenZeroElse(is_gentle, same(kFirstSteepContext));

    StripVector holes = get(above[-1].hole, k);
#pragma GCC unroll 3
    for (const StripColumn* column : {&above[1], &above[0], &here[-1]}) {
        holes = hn::Add(hn::Add(holes, holes), get(column->hole, k));
    }
    const auto beside_hole = hn::Lt(holes, same(0));
    if (!hn::AllFalse(StripTag(), beside_hole)) {
        shape =
            hn::IfThenElse(beside_hole, with(with(within(get(above[0].rise, k), 1), slope, 2, 3), rise, 2, 15), shape);
        first = hn::IfThenElse(
            beside_hole, hn::Add(hn::Mul(holes, same(-kContextsOfHoles)), same(kFirstHoleContext - kContextsOfHoles)),
            first);
    }

    const StripVector context = hn::IfThenElse(coded, hn::Add(first, hn::Abs(shape)), same(kIdleContext));
    put(hn::Add(context, context), round.scratch->places, k);
    put(hn::ShiftRight<15>(shape), round.scratch->signs, k);
}

HWY_INLINE StripVector other_side(const Round& round, int k) {
    const StripVector north = get(round.above[0].rank, k);
    const StripVector rise = get(round.here[-1].rise, k);
    const StripVector slope = hn::Sub(north, get(round.above[-1].rank, k));
    const StripVector beside =
        hn::IfThenElse(hn::Eq(slope, within(slope, kExact)), get(round.above[1].rank, k), get(round.here[-1].rank, k));
    return hn::IfThenElse(hn::Eq(rise, within(rise, kExact)), beside, north);
}

HWY_INLINE std::int16_t* distribution_of(const Round& round, int k) {
    return reinterpret_cast<std::int16_t*>(&round.distributions->starts) +
           std::size_t{round.scratch->places[k]} * (kCount / 2);
}

// Finds each strip's symbol, and its interval, by bisection.
HWY_INLINE StripVector find_symbols(const Round& round, int k, StripVector slot, StripVector& start,
                                    StripVector& size) {
    const auto load = [&](int i) HWY_ATTR {
        return from_blocks([&](int block) HWY_ATTR { return load_block(distribution_of(round, k + block + i)); });
    };
    StripVector symbol = same(0);
    const auto is_below = [&](StripVector boundary) HWY_ATTR {
        const StripLanes below = hn::Lt(slot, boundary);
        symbol = hn::Add(hn::Add(symbol, symbol), hn::VecFromMask(StripTag(), below));
        return below;
    };
    transpose(load, [&](auto /*zero*/, auto b1, auto b2, auto b3, auto b4, auto b5, auto b6, auto b7) HWY_ATTR {
        StripLanes below = is_below(b4);
        start = hn::IfThenZeroElse(below, b4);
        StripVector end = hn::IfThenElse(below, b4, same(kProbabilityScale));
        b1 = hn::IfThenElse(below, b1, b5);
        b2 = hn::IfThenElse(below, b2, b6);
        b3 = hn::IfThenElse(below, b3, b7);
        below = is_below(b2);
        start = hn::IfThenElse(below, start, b2);
        end = hn::IfThenElse(below, b2, end);
        b1 = hn::IfThenElse(below, b1, b3);
        below = is_below(b1);
        start = hn::IfThenElse(below, start, b1);
        size = hn::Sub(hn::IfThenElse(below, b1, end), start);
    });
    return hn::Add(symbol, same(kCount - 1));
}

HWY_INLINE void set_samples(const Round& round, int k, StripLanes coded, StripVector rank, StripLanes is_hole) {
    const StripVector north = get(round.above->rank, k);
    rank = hn::IfThenElse(is_hole, north, rank);
    put(hn::IfThenElseZero(coded, rank), round.here->rank, k);
    put(hn::IfThenElseZero(coded, hn::Sub(rank, north)), round.here->rise, k);
    put(hn::VecFromMask(StripTag(), hn::And(coded, is_hole)), round.here->hole, k);
}

HWY_INLINE void clear_samples(const Round& round, int k) {
    for (StripValues* values : {&round.here->rank, &round.here->rise, &round.here->hole}) put(same(0), *values, k);
}

HWY_INLINE void learn(const Round& round) {
    const auto dither = hn::Set(BlockTag(), static_cast<std::int16_t>(round.dither));
    for (StripMask learners = round.learners; learners != 0; learners &= learners - 1) {
        const int k = std::countr_zero(learners);
        std::int16_t* const starts = distribution_of(round, k);
        std::uint8_t& updates = round.distributions->updates[round.scratch->places[k] / 2];
        const unsigned age = updates;
        const auto old = load_block(starts);
        const auto distance = hn::Sub(load_block(&kDistributionTargets[round.scratch->symbols[k]]), old);
        const auto change = hn::MulFixedPoint15(hn::SaturatedAdd(distance, dither), load_block(&kLearningRates[age]));
        const auto moved = hn::Max(hn::SaturatedAdd(old, change), load_block(&kLowestStarts));
        hn::StoreU(hn::Min(moved, load_block(&kHighestStarts)), BlockTag(), starts);
        updates = static_cast<std::uint8_t>(age + (age < kMostUpdates ? 1 : 0));
    }
}

using WordTag = hn::Rebind<std::uint16_t, PairTag>;
constexpr int kStateLanes = kLanes / 2;

HWY_INLINE void note_entries(RoundScratch& scratch, int k) {
    for (const int first : {k, k + kStateLanes}) {
        const auto places = hn::PromoteTo(PairTag(), hn::LoadU(WordTag(), &scratch.places[first]));
        const auto symbols = hn::PromoteTo(PairTag(), hn::LoadU(WordTag(), &scratch.symbols[first]));
        hn::StoreU(hn::Add(hn::ShiftLeft<2>(places), symbols), PairTag(), &scratch.entries[first]);
    }
}

HWY_FLATTEN StripMask choose_symbols(const Round& given, const AllowedRanks& allowed) {
    const Round round = given;
    StripMask escapes = 0;
    for (int k = 0; k < kStrips; k += kLanes) {
        if (!any_of(round.coded, k)) {
            clear_samples(round, k);
            std::fill_n(&round.scratch->entries[k], kLanes, kIdleContext * kCount + kEscape);
            continue;
        }
        const StripLanes coded = from_strips(round.coded, k);
        find_contexts(round, k, coded);
        const StripVector low = get(*allowed.low, k);
        const StripVector predicted = hn::Add(get(round.above->rank, k), get(round.here[-1].rise, k));
        const StripVector rank =
            as_signed(hn::Min(hn::Max(as_ranks(predicted), as_ranks(low)), as_ranks(get(*allowed.high, k))));
        const StripVector error = negated_by(hn::Sub(rank, predicted), get(round.scratch->signs, k));
        const StripLanes hole = allowed.holes ? hn::Eq(low, same(-1)) : hn::Ne(low, low);
        StripVector symbol = hn::Add(same(kEscape), hn::VecFromMask(StripTag(), hn::Eq(rank, other_side(round, k))));
        symbol = hn::IfThenElse(hn::Eq(error, within(error, kExact)), hn::Add(error, same(kExact)), symbol);
        symbol = hn::IfThenElse(coded, hn::IfThenElse(hole, same(kHole), symbol), same(kEscape));
        put(symbol, round.scratch->symbols, k);
        note_entries(*round.scratch, k);
        set_samples(round, k, coded, rank, hole);
        escapes |= to_strips(hn::Eq(symbol, same(kEscape)), k);
    }
    return escapes & round.coded;
}

HWY_FLATTEN void model_symbols(const Round& given, StripIntervals& intervals) {
    const Round round = given;
    const auto* const starts = reinterpret_cast<const std::int16_t*>(&round.distributions->starts);
#pragma GCC unroll 32
    for (int k = 0; k < kStrips; ++k) {
        std::uint32_t both = 0;
        std::memcpy(&both, starts + static_cast<std::uint32_t>(round.scratch->entries[k]), sizeof both);
        intervals[k] = std::endian::native == std::endian::little ? both : std::rotl(both, 16);
        std::atomic_signal_fence(std::memory_order_acq_rel);  // or compilers assemble vectors, lane by lane
    }
    learn(round);
}

// For each set of eight lanes, the byte shuffle that hands them the first words in order, or that takes their words to
// the end.
template <bool Spreading>
constexpr auto kWordShuffles = [] {
    std::array<std::array<std::uint8_t, 16>, 256> shuffles{};
    for (unsigned lanes = 0; lanes < shuffles.size(); ++lanes) {
        int word = Spreading ? 0 : 8 - std::popcount(lanes);
        for (int lane = 0; lane < 8; ++lane) {
            if ((lanes >> lane & 1) == 0) continue;
            for (int byte = 0; byte < 2; ++byte) {
                shuffles[lanes][2 * (Spreading ? lane : word) + byte] =
                    static_cast<std::uint8_t>(2 * (Spreading ? word : lane) + byte);
            }
            ++word;
        }
    }
    return shuffles;
}();

// state = size * quotient + offset, in halves, and then a word for each state that has become too small.
HWY_INLINE void advance(StripReader& reader, const std::uint16_t*& words, int lane, StripVector size,
                        StripVector offset) {
    const auto top_bit = [](StripVector value) HWY_ATTR { return as_signed(hn::ShiftRight<15>(as_ranks(value))); };
    const auto rest = [](StripVector value) HWY_ATTR { return hn::And(value, same(kProbabilityScale - 1)); };
    const StripVector old = get(reader.quotients, lane);
    const StripVector low = hn::Mul(size, old);
    const StripVector high = as_signed(hn::MulHigh(as_ranks(size), as_ranks(old)));
    const StripVector sum = hn::Add(rest(low), offset);
    const StripVector quotient = hn::Add(hn::Add(hn::Add(high, high), top_bit(low)), top_bit(sum));

    const StripLanes empty = hn::Eq(quotient, same(0));
    const StripMask lanes = to_strips(empty, 0);
    const StripVector word = from_blocks([&](int block) HWY_ATTR {
        const unsigned own = lanes >> block & 255;
        const auto spread = hn::TableLookupBytes(load_block(words), load_block(&kWordShuffles<true>[own]));
        words += hwy::PopCount(own);
        return spread;
    });
    put(hn::IfThenElse(empty, hn::Add(hn::Add(sum, sum), top_bit(word)), quotient), reader.quotients, lane);
    put(rest(hn::IfThenElse(empty, word, sum)), reader.slots, lane);
}

HWY_FLATTEN StripMask read_round(const Round& given, StripReader& reader) {
    const Round round = given;
    const std::uint16_t* words = reader.words;
    StripMask escapes = 0;
    for (int k = 0; k < kStrips; k += kLanes) {
        if (!any_of(round.coded, k)) {
            clear_samples(round, k);
            continue;
        }
        find_contexts(round, k, from_strips(round.coded, k));
    }
    std::atomic_signal_fence(std::memory_order_acq_rel);
    // In a loop of its own, so that the loads of one vector of strips need not wait for the contexts of the next.
#pragma GCC unroll 2
    for (int k = 0; k < kStrips; k += kLanes) {
        if (!any_of(round.coded, k)) continue;
        const StripLanes coded = from_strips(round.coded, k);
        const StripVector signs = get(round.scratch->signs, k);
        const StripVector slot = get(reader.slots, k % kStates);
        StripVector start = same(0);
        StripVector size = same(0);
        const StripVector symbol = find_symbols(round, k, slot, start, size);
        advance(reader, words, k % kStates, size, hn::Sub(slot, start));

        const StripVector error = hn::IfThenElseZero(hn::Lt(symbol, same(kHole)), hn::Sub(symbol, same(kExact)));
        const StripVector predicted = hn::Add(get(round.above->rank, k), get(round.here[-1].rise, k));
        const StripVector rank = hn::IfThenElse(hn::Eq(symbol, same(kOtherSide)), other_side(round, k),
                                                hn::Add(predicted, negated_by(error, signs)));
        put(symbol, round.scratch->symbols, k);
        set_samples(round, k, coded, rank, hn::Eq(symbol, same(kHole)));
        escapes |= to_strips(hn::Eq(symbol, same(kEscape)), k);
    }
    reader.words = words;
    learn(round);
    return escapes & round.coded;
}

using StateVector = hn::Vec<PairTag>;

// state + start + state / size * gap. Each state waits for this, so as little as possible waits for the quotient. That
// is below 2^16, and the floats give it or one less, in any rounding mode.
HWY_INLINE StateVector encoded(StateVector state, StateVector start, StateVector size, StateVector gap) {
    const PairTag ints;
    const hn::RebindToFloat<PairTag> floats;
    const auto inverse = hn::Div(hn::Set(floats, 1 - 0x1p-20F), hn::ConvertTo(floats, size));
    const auto guess = hn::ConvertTo(ints, hn::Mul(hn::ConvertTo(floats, state), inverse));
    const auto exact = hn::Gt(hn::Mul(guess, size), hn::Sub(state, size));
    return hn::Add(hn::Add(hn::Add(state, start), hn::Mul(guess, gap)), hn::IfThenZeroElse(exact, gap));
}

std::uint16_t* encode_intervals(const StripIntervals* rounds, std::size_t count, StripStates& last_states,
                                std::uint16_t* end) {
    const PairTag d;
    alignas(32) std::array<std::uint16_t, kStrips> words;
    alignas(32) StripStates states = last_states;  // which no store of words can change
    while (count-- > 0) {
        StripMask full = 0;
#pragma GCC unroll 8
        for (int k = kStrips - kStateLanes; k >= 0; k -= kStateLanes) {
            auto* const place = reinterpret_cast<std::int32_t*>(&states[k % kStates]);
            const StateVector interval = hn::LoadU(d, reinterpret_cast<const std::int32_t*>(&rounds[count][k]));
            const StateVector start = hn::And(interval, hn::Set(d, 0xFFFF));
            const StateVector gap =
                hn::And(hn::Sub(start, hn::ShiftRight<16>(interval)), hn::Set(d, kProbabilityScale - 1));
            const StateVector size = hn::Sub(hn::Set(d, kProbabilityScale), gap);
            StateVector state = hn::LoadU(d, place);
            hn::StoreU(hn::DemoteTo(WordTag(), hn::And(state, hn::Set(d, 0xFFFF))), WordTag(), &words[k]);
            const auto fits = hn::Lt(hn::ShiftRight<16>(state), size);
            full |= to_strips(d, hn::Not(fits), k);
            state = hn::IfThenElse(fits, state, hn::ShiftRight<16>(state));
            hn::StoreU(encoded(state, start, size, gap), d, place);
        }
#pragma GCC unroll 4
        for (int k = kStrips - 8; k >= 0; k -= 8) {
            const unsigned lanes = full >> k & 255;
            hn::StoreU(hn::TableLookupBytes(load_block(&words[k]), load_block(&kWordShuffles<false>[lanes])),
                       BlockTag(), reinterpret_cast<std::int16_t*>(end - 8));
            end -= hwy::PopCount(lanes);
        }
    }
    last_states = states;
    return end;
}

}  // namespace

const WavefrontKernels& wavefront_kernels() {
    static constexpr WavefrontKernels kKernels = {.gather = gather,
                                                  .scatter = scatter,
                                                  .choose_symbols = choose_symbols,
                                                  .read_round = read_round,
                                                  .model_symbols = model_symbols,
                                                  .encode_intervals = encode_intervals};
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
