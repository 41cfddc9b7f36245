// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/wavefront/wavefront_coder.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <memory>

namespace segdepth::samples {
namespace {

constexpr int kMargin = 2;      // columns of the neighbouring strips that a context reaches
constexpr int kLeastWidth = 4;  // of a strip, so that a margin is known before it is needed
constexpr StripMask kEverySixteenth = 0x00010001;

// Gives each strip the column of the strip on its left (-1) or right (1). Beyond the outermost, `to` stays 0.
template <int Side>
void copy_from_neighbour(const StripColumn& from, StripColumn& to) {
    for (const auto plane : {&StripColumn::rank, &StripColumn::rise, &StripColumn::hole}) {
        std::memcpy(&(to.*plane)[Side < 0 ? 1 : 0], &(from.*plane)[Side < 0 ? 0 : 1], (kStrips - 1) * sizeof(Sample));
    }
}

// A strip is so narrow that the loop which a compiler unrolls by itself spends half its time on setting up.
template <class Body>
[[gnu::always_inline]] inline void in_fours(int count, const Body& body) {
    int x = 0;
    for (; x + 4 <= count; x += 4) {
        body(x);
        body(x + 1);
        body(x + 2);
        body(x + 3);
    }
    for (; x < count; ++x) body(x);
}

// The walk over a slice, which writer and reader share. At each step, strip k is in row step - k.
class Wavefront {
public:
    Wavefront(int width, int height)
        : width_(width),
          height_(height),
          strip_width_(std::max((width + kStrips - 1) / kStrips, kLeastWidth)),
          strips_((width + strip_width_ - 1) / strip_width_),
          columns_(2 * (strip_width_ + 2 * kMargin)),
          here_(&columns_[kMargin]),
          above_(here_ + columns_.size() / 2) {}

    [[nodiscard]] int strips() const { return strips_; }
    [[nodiscard]] int strip_width() const { return strip_width_; }
    [[nodiscard]] int steps() const { return height_ + strips_ - 1; }

    // Calls visit(strip, first sample, width) for the row of each strip that is inside the slice at this step.
    template <class T, class Visit>
    void for_each_row(int step, View<T> slice, const Visit& visit) const {
        for (int k = first_strip(step); k < end_strip(step); ++k)
            visit(k, slice.row(step - k) + k * strip_width_, width_of(k));
    }

    // code_column(job, x) codes a column's symbols, and returns the strips that escaped.
    template <class Coder, class CodeColumn>
    void code_step(int step, Coder& escape_coder, EscapeModels& escape_models, const CodeColumn& code_column) {
        std::swap(here_, above_);
        for (int x = 1; x <= kMargin; ++x) copy_from_neighbour<-1>(above_[strip_width_ - x], here_[-x]);
        auto coded = static_cast<StripMask>((std::uint64_t{1} << end_strip(step)) - (1U << first_strip(step)));
        const int last_width = width_of(strips_ - 1);
        for (int x = 0; x < strip_width_; ++x) {
            if (x == last_width) coded &= ~(1U << (strips_ - 1));
            const ColumnJob job{.here = here_ + x,
                                .above = above_ + x,
                                .coded = coded,
                                .learners = coded & kEverySixteenth << ((step + x) % 16),
                                .scratch = &scratch_};
            for (StripMask escapes = code_column(job, x); escapes != 0; escapes &= escapes - 1) {
                escape_models.code(escape_coder, job.here, job.above, std::countr_zero(escapes));
            }
            if (x < kMargin) copy_from_neighbour<1>(here_[x], above_[strip_width_ + x]);
        }
    }

    // The samples of the step just coded.
    void give_samples(int step, const std::vector<Sample>& values_of_ranks, View<Sample> decoded) const {
        const StripColumn* const here = here_;
        const Sample* const values = values_of_ranks.data();
        for_each_row(step, decoded, [=](int strip, Sample* row, int width) {
            in_fours(width, [=](int x) { row[x] = values[here[x].index[strip]]; });
        });
    }

private:
    [[nodiscard]] int first_strip(int step) const { return std::max(step - height_ + 1, 0); }
    [[nodiscard]] int end_strip(int step) const { return std::min(step + 1, strips_); }
    [[nodiscard]] int width_of(int strip) const { return std::min(strip_width_, width_ - strip * strip_width_); }

    ColumnScratch scratch_{};
    int width_;
    int height_;
    int strip_width_;
    int strips_;
    std::vector<StripColumn> columns_;  // two rows, with their margins
    StripColumn* here_;
    StripColumn* above_;
};

// Only a damaged stream has ranks beyond the table. Covering them here saves a test for each sample.
std::vector<Sample> values_of_ranks(const ValueTable& table, int invalid) {
    std::vector<Sample> values(1 << 16, table.back());
    std::ranges::copy(table, values.begin());
    if (invalid >= 0) values.back() = static_cast<Sample>(invalid);
    return values;
}

StripModels& strip_models(WavefrontModels& models) {
    models.strips.resize(1);
    return models.strips.front();
}

}  // namespace

void write_wavefront(DepthView source, const std::vector<RankRange>& ranges, const ValueTable& table, int invalid,
                     WavefrontModels& models, Bytes& out, View<Sample> decoded) {
    const WavefrontKernels& kernels = wavefront_kernels();
    StripModels& strips = strip_models(models);
    Wavefront front(source.width, source.height);
    const std::vector<Sample> values = decoded.empty() ? std::vector<Sample>() : values_of_ranks(table, invalid);
    std::vector<AllowedRanks> allowed(front.strip_width());
    const std::size_t columns = allowed.size() * front.steps();
    const std::unique_ptr<StripIntervals[]> intervals(new StripIntervals[columns]);  // unlike a vector, not cleared

    Bytes escapes;
    SymbolWriter escape_writer(escapes);
    for (int step = 0; step < front.steps(); ++step) {
        front.for_each_row(step, source,
                           [to = allowed.data(), range_of = ranges.data()](int strip, const Sample* row, int width) {
                               in_fours(width, [=](int x) { to[x][strip] = range_of[row[x]]; });
                           });
        front.code_step(step, escape_writer, models.escapes, [&](const ColumnJob& job, int x) {
            return kernels.write_column(strips, job, allowed[x], intervals[step * allowed.size() + x]);
        });
        if (!decoded.empty()) front.give_samples(step, values, decoded);
    }
    escape_writer.finish();

    alignas(64) StripStates states;
    states.fill(kLeastState);
    auto* const end = reinterpret_cast<std::uint8_t*>(intervals.get() + columns);
    std::uint8_t* const first = kernels.encode_intervals(intervals.get(), columns, states, end);
    put_block(out, escapes);
    for (int k = 0; k < front.strips(); ++k) put_little_endian(out, states[k], 4);
    put_bytes(out, {first, end});
}

void read_wavefront(ByteReader& in, const ValueTable& table, int invalid, WavefrontModels& models,
                    View<Sample> decoded) {
    const WavefrontKernels& kernels = wavefront_kernels();
    StripModels& strips = strip_models(models);
    Wavefront front(decoded.width, decoded.height);
    const std::vector<Sample> values = values_of_ranks(table, invalid);

    ByteSpan escapes = in.block();
    SymbolReader escape_reader(escapes);
    StripReader reader;
    reader.states.fill(kLeastState);
    for (int k = 0; k < front.strips(); ++k) {
        reader.states[k] = static_cast<std::uint32_t>(in.little_endian(4));
        check_stream(reader.states[k] >= kLeastState, "a strip starts from no valid state");
    }
    reader.words = in.rest();
    for (int step = 0; step < front.steps(); ++step) {
        front.code_step(step, escape_reader, models.escapes,
                        [&](const ColumnJob& job, int /*x*/) { return kernels.read_column(strips, job, reader); });
        front.give_samples(step, values, decoded);
    }
    check_stream(reader.words.empty() && std::ranges::count(reader.states, kLeastState) == kStrips,
                 "the samples do not end with their data");
}

}  // namespace segdepth::samples
