// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/wavefront_coder.h"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>

#include "format/samples/wavefront/strip_rows.h"

namespace segdepth::samples {
namespace {

constexpr int kReach = 3;  // of a context, to either side
constexpr int kTemporalFlag = 8;

template <int Side>
void copy_from_neighbour(const StripColumn& from, StripColumn& to) {
    for (const auto plane : {&StripColumn::rank, &StripColumn::rise, &StripColumn::hole}) {
        samples::copy_from_neighbour<Side>(from.*plane, to.*plane);
    }
}

// Twice each sample of a row, less its neighbours to the left and above.
void find_hints(DepthView previous, int y, Sample* hints) {
    const Sample* const row = previous.row(y);
    const Sample* const above = previous.row(std::max(y - 1, 0));
    hints[0] = static_cast<Sample>(row[0] - above[0]);
    for (int x = 1; x < previous.width; ++x) hints[x] = static_cast<Sample>(2 * row[x] - row[x - 1] - above[x]);
}

// A table without gaps needs no look-up. to[x] = from[x] + offset, but `marked` where from[x] is `mark`.
void shift_row(const Sample* from, int count, int offset, Sample mark, Sample marked, Sample* to) {
    for (int x = 0; x < count; ++x) {
        const Sample value = from[x];
        to[x] = value == mark ? marked : static_cast<Sample>(value + offset);
    }
}

// The walk over a slice, which writer and reader share.
class Wavefront {
public:
    Wavefront(const Strips& strips, WavefrontHeader header, const SampleContext& context, const ValueTable& table,
              WavefrontModels& models, View<Sample> decoded)
        : strips_(strips),
          thinning_(header.thinning),
          previous_(header.temporal ? context.previous : DepthView()),
          models_(models),
          decoded_(decoded),
          top_(static_cast<Sample>(table.size() - 1)),
          values_(table),
          hints_(strips),
          ranks_(strips),
          rounds_(strips.strip_width()),
          scratch_(rounds_.size()),
          columns_(2 * (kReach + strips.strip_width() + kTile)),
          here_(&columns_[kReach]),
          above_(here_ + columns_.size() / 2) {
        if (context.invalid >= 0) values_.push_back(static_cast<Sample>(context.invalid));
        if (models.distributions.empty()) models.distributions.push_back(first_distributions());
        for (std::size_t x = 0; x < rounds_.size(); ++x) {
            rounds_[x].distributions = models.distributions.data();
            rounds_[x].hints = hints_.column(static_cast<int>(x));
            rounds_[x].scratch = &scratch_[x];
        }
    }

    // Those of the last step.
    [[nodiscard]] const std::vector<Round>& rounds() const { return rounds_; }

    // code_round(round, x) codes a round's symbols, and returns the strips that escaped.
    template <class Coder, class CodeRound>
    void code_step(int step, Coder& escape_coder, const CodeRound& code_round) {
        const int width = strips_.strip_width();
        if (!previous_.empty()) {
            if (step < previous_.height) find_hints(previous_, step, hints_.row(step));
            hints_.gather(step);
        }
        std::swap(here_, above_);
        for (int x = 1; x <= kReach; ++x) copy_from_neighbour<-1>(above_[width - x], here_[-x]);
        // All are set before any is used, since a load that spans recent stores has to wait for them.
        const int period = 1 << thinning_;
        const auto learners = static_cast<StripMask>(0xFFFFFFFF / ((std::uint64_t{1} << period) - 1));
        const StripMask left = strips_.inside(step, 0);
        const StripMask right = strips_.inside(step, width - 1);
        for (int x = 0; x < width; ++x) {
            Round& round = rounds_[x];
            round.here = here_ + x;
            round.above = above_ + x;
            round.coded = x < strips_.last_width() ? left : right;
            round.learners = round.coded & learners << ((step + x) & (period - 1));
            round.dither = ((step * width + x) * 159 & 255) - 128;
        }
        for (int x = 0; x < width; ++x) {
            const Round& round = rounds_[x];
            for (StripMask escapes = code_round(round, x); escapes != 0; escapes &= escapes - 1) {
                models_.escapes.code(escape_coder, round.here, round.above, std::countr_zero(escapes));
            }
            if (x != kReach) continue;
            for (int i = 0; i < kReach; ++i) copy_from_neighbour<1>(here_[i], above_[width + i]);
        }
        if (!decoded_.empty()) give_samples(step);
    }

private:
    // What a strip writes past its end, the next strip writes again when it comes to that row.
    void give_samples(int step) {
        const auto hole = static_cast<Sample>(values_.size() - 1);
        kernels_.scatter(here_, strips_.strip_width(), top_, hole,
                         strips_.starts(step, [&](int y) { return ranks_.row(y); }));
        const int finished = step - strips_.count() + 1;
        if (finished < 0) return;
        if (values_[top_] - values_[0] == top_) {
            shift_row(ranks_.row(finished), decoded_.width, values_[0], hole, values_.back(), decoded_.row(finished));
        } else {
            look_up(ranks_.row(finished), decoded_.width, values_.data(), decoded_.row(finished));
        }
    }

    const WavefrontKernels& kernels_ = wavefront_kernels();
    const Strips& strips_;
    int thinning_;
    DepthView previous_;
    WavefrontModels& models_;
    View<Sample> decoded_;
    Sample top_;
    ValueTable values_;  // and last, that of a hole
    StripInput hints_;
    RowRing ranks_;
    std::vector<Round> rounds_;
    std::vector<RoundScratch> scratch_;
    std::vector<StripColumn> columns_;  // two rows, with their margins
    StripColumn* here_;
    StripColumn* above_;
};

}  // namespace

void write_wavefront(DepthView source, const RankRanges& ranges, WavefrontHeader header, const SampleContext& context,
                     const ValueTable& table, WavefrontModels& models, Bytes& out, View<Sample> decoded) {
    const WavefrontKernels& kernels = wavefront_kernels();
    const Strips strips(source.width, source.height);
    Wavefront front(strips, header, context, table, models, decoded);
    std::vector<StripInput> ends(ranges.high.empty() ? 1 : 2, StripInput(strips));
    const std::size_t rounds = std::size_t{1} * strips.strip_width() * strips.steps();
    const std::unique_ptr<StripIntervals[]> intervals(new StripIntervals[rounds]);  // unlike a vector, not cleared

    const bool shifts = decoded.empty() && table.back() - table.front() + 1 == std::ssize(table);
    const auto find_ranks = [&](const Sample* row, const std::vector<Sample>& ranks, Sample* to) {
        if (!shifts) {
            look_up(row, source.width, ranks.data(), to);
        } else if (context.invalid >= 0) {
            shift_row(row, source.width, -table.front(), static_cast<Sample>(context.invalid), kHoleRank, to);
        } else {
            shift_row(row, source.width, -table.front(), table.front(), 0, to);
        }
    };

    Bytes escapes;
    SymbolWriter escape_writer(escapes);
    StripIntervals* next = intervals.get();
    for (int step = 0; step < strips.steps(); ++step) {
        for (StripInput& end : ends) {
            const std::vector<Sample>& ranks = &end == ends.data() ? ranges.low : ranges.high;
            if (step < source.height) find_ranks(source.row(step), ranks, end.row(step));
            end.gather(step);
        }
        const StripValues* const low = ends.front().column(0);
        const StripValues* const high = ends.back().column(0);
        front.code_step(step, escape_writer, [&](const Round& round, int x) {
            return kernels.choose_symbols(round, {low + x, high + x, context.invalid >= 0});
        });
        for (const Round& round : front.rounds()) kernels.model_symbols(round, *next++);
    }
    escape_writer.finish();

    alignas(64) StripStates states;
    states.fill(kLeastState);
    auto* const end = reinterpret_cast<std::uint16_t*>(next);
    const std::uint16_t* const first = kernels.encode_intervals(intervals.get(), rounds, states, end);
    out.push_back(static_cast<std::uint8_t>(header.thinning + (header.temporal ? kTemporalFlag : 0)));
    put_block(out, escapes);
    for (int k = 0; k < std::min(strips.count(), kStates); ++k) put_little_endian(out, states[k], 4);
    out.resize(out.size() + 2 * (end - first));
    std::uint8_t* byte = std::to_address(out.end()) - 2 * (end - first);
    for (const std::uint16_t word : std::span<const std::uint16_t>(first, end)) {
        *byte++ = static_cast<std::uint8_t>(word);
        *byte++ = static_cast<std::uint8_t>(word >> 8);
    }
}

void read_wavefront(ByteReader& in, const SampleContext& context, const ValueTable& table, WavefrontModels& models,
                    View<Sample> decoded) {
    const int flags = in.byte();
    const WavefrontHeader header{.thinning = flags & ~kTemporalFlag, .temporal = (flags & kTemporalFlag) != 0};
    check_stream(header.thinning <= WavefrontHeader::kMostThinning, "thinning out of range");
    check_stream(!header.temporal || !context.previous.empty(), "a slice looks at a picture that is not there");
    const WavefrontKernels& kernels = wavefront_kernels();
    const Strips strips(decoded.width, decoded.height);
    Wavefront front(strips, header, context, table, models, decoded);

    ByteSpan escapes = in.block();
    SymbolReader escape_reader(escapes);
    StripReader reader;
    for (int k = 0; k < kStates; ++k) reader.set_state(k, kLeastState);
    const StripReader last = reader;
    for (int k = 0; k < std::min(strips.count(), kStates); ++k) {
        const auto state = in.little_endian(4);
        check_stream(state >= kLeastState && state >> 16 < kLeastState, "a strip starts from no valid state");
        reader.set_state(k, static_cast<std::uint32_t>(state));
    }
    // The copy has room for all that a step may take, so that only steps need a test.
    const ByteSpan bytes = in.rest();
    std::vector<std::uint16_t> words(bytes.size() / 2 + std::size_t{kStrips} * strips.strip_width());
    for (std::size_t i = 0; i < bytes.size() / 2; ++i)
        words[i] = static_cast<std::uint16_t>(bytes[2 * i] | bytes[2 * i + 1] << 8);
    reader.words = words.data();
    const auto bytes_read = [&] { return 2 * static_cast<std::size_t>(reader.words - words.data()); };
    for (int step = 0; step < strips.steps(); ++step) {
        front.code_step(step, escape_reader,
                        [&](const Round& round, int /*x*/) { return kernels.read_round(round, reader); });
        check_stream(bytes_read() <= bytes.size(), "data ends early");
    }
    check_stream(bytes_read() == bytes.size() && reader.quotients == last.quotients && reader.slots == last.slots,
                 "the samples do not end with their data");
}

}  // namespace segdepth::samples
