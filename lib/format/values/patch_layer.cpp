// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/patch_layer.h"

#include "format/values/number_coder.h"

namespace segdepth {
namespace {

constexpr int kBandArea = 1 << 17;  // pixels for each band; bands are independent, so that threads can share them
constexpr int kMaxBands = 64;
constexpr int kMaxLiterals = 12;
constexpr int kMaxCorrection = 1 << 20;

// A band's first byte says which patches it may have.
enum Tool : std::uint8_t { kOnReadings = 1, kNumbers = 2, kTools = 3 };

// The first literal is followed by the others that the band has used, and then by a new one.
enum Symbol : int { kKeep, kNumber, kCorrection, kFirstLiteral };

class BandCoder {
public:
    BandCoder(const PatchContext& context, unsigned tools)
        : context_(context),
          mapping_(context.mapping),
          tools_(tools),
          marks_(context.samples.width + 2),
          marks_above_(marks_) {
        if (tools & kNumbers) numbers_.emplace(context.samples.width, !context.previous.empty());
    }

    // A reader has no `target`.
    template <class Coder>
    void code(Coder& coder, WordView target, View<Word> values) {
        for (int y = 0; y < values.height; ++y) {
            marks_.swap(marks_above_);
            if (numbers_) numbers_->start_row();
            for (int x = 0; x < values.width; ++x) {
                code_pixel(coder, x, y, Coder::kReading ? 0 : target(x, y), values(x, y));
            }
        }
    }

private:
    // What later pixels use of a pixel.
    struct Mark {
        bool hole = false;
        std::int8_t symbol = kKeep;
        std::int8_t sign = 0;  // of a correction
    };

    [[nodiscard]] bool allows(int symbol, bool hole) const {
        if (symbol == kNumber) return numbers_.has_value();
        return symbol != kCorrection || (!hole && !mapping_.tolerance().empty());
    }

    [[nodiscard]] std::optional<std::int64_t> code_of(Word word) const {
        if (!mapping_.is_reading(word) || (mapping_.format().is_float && float_of(word) == 0)) return std::nullopt;
        return mapping_.code_of(word);
    }

    // The spacings that lead from `value` to `target`, or 0.
    [[nodiscard]] int correction_to(Word target, Word value) const {
        const double number = mapping_.number_of(value);
        const double spacings = std::floor((mapping_.number_of(target) - number) / mapping_.spacing_at(number) + 0.5);
        if (!(std::fabs(spacings) <= kMaxCorrection)) return 0;
        return mapping_.corrected(value, static_cast<int>(spacings)) == target ? static_cast<int>(spacings) : 0;
    }

    [[nodiscard]] int symbol_for(Word target, Word value, bool hole) const {
        if (target == value) return kKeep;
        if (allows(kCorrection, hole) && correction_to(target, value) != 0) return kCorrection;
        const std::optional<std::int64_t> code = numbers_ ? code_of(target) : std::nullopt;
        if (code && mapping_.value_of_code(*code) == target) return kNumber;
        return kFirstLiteral + static_cast<int>(std::ranges::find(literals_, target) - literals_.begin());
    }

    // In unary. Each neighbour is of the other sort, reading or hole; of this sort; or has this symbol too.
    template <class Coder>
    int code_symbol(Coder& coder, int x, bool hole, int wanted) {
        const int last = kFirstLiteral + static_cast<int>(literals_.size());
        for (int symbol = 0; symbol < last; ++symbol) {
            if (!allows(symbol, hole)) continue;
            int pattern = 0;
            for (const Mark& mark : {marks_[x], marks_above_[x], marks_above_[x + 1], marks_above_[x + 2]}) {
                pattern = 3 * pattern + (mark.hole != hole ? 0 : mark.symbol != symbol ? 1 : 2);
            }
            if (symbols_[hole][std::min<int>(symbol, kFirstLiteral)][pattern].code(coder, symbol == wanted)) {
                return symbol;
            }
        }
        return last;
    }

    template <class Coder>
    int code_correction(Coder& coder, int x, int wanted) {
        const int lean = marks_[x].sign + marks_above_[x + 1].sign;
        const bool negative = signs_[lean + 2].code(coder, wanted < 0);
        const int magnitude = 1 + magnitudes_[std::abs(lean)].code(coder, std::abs(wanted) - 1);
        check_stream(magnitude <= kMaxCorrection, "a correction is too large");
        return negative ? -magnitude : magnitude;
    }

    template <class Coder>
    Word code_literal(Coder& coder, int index, Word wanted) {
        if (index < std::ssize(literals_)) return literals_[index];
        const Word literal = code_bits(coder, wanted, mapping_.format().is_float ? 32 : 16);
        check_stream(mapping_.format().is_float || literal <= static_cast<Word>(mapping_.format().max_value),
                     "a patch is out of range");
        if (std::ssize(literals_) < kMaxLiterals) literals_.push_back(literal);
        return literal;
    }

    static Word required(std::optional<Word> value) {
        if (!value) throw Error(Fault::damaged, "damaged stream: a patch is out of range");
        return *value;
    }

    template <class Coder>
    void code_pixel(Coder& coder, int x, int y, Word target, Word& value) {
        constexpr bool kWriting = !Coder::kReading;
        const bool hole = context_.samples(x, y) == mapping_.hole_sample();
        int symbol = kKeep;
        if (hole || (tools_ & kOnReadings)) {
            symbol = code_symbol(coder, x, hole, kWriting ? symbol_for(target, value, hole) : 0);
        }
        int correction = 0;
        if (symbol == kCorrection) {
            correction = code_correction(coder, x, kWriting ? correction_to(target, value) : 1);
            value = required(mapping_.corrected(value, correction));
        } else if (symbol >= kFirstLiteral) {
            value = code_literal(coder, symbol - kFirstLiteral, target);
        }
        marks_[x + 1] = {hole, static_cast<std::int8_t>(symbol),
                         static_cast<std::int8_t>(std::clamp(correction, -1, 1))};
        if (!numbers_) return;

        const auto earlier = context_.previous.empty() ? std::nullopt : code_of(context_.previous(x, y));
        if (symbol == kNumber) {
            const std::int64_t code = numbers_->code(coder, x, kWriting ? mapping_.code_of(target) : 0, earlier);
            value = required(mapping_.value_of_code(code));
        } else {
            numbers_->skip(x, hole ? std::nullopt : code_of(value), earlier);
        }
    }

    PatchContext context_;
    const ValueMapping& mapping_;
    unsigned tools_;
    std::vector<Mark> marks_;  // pixel x is at x + 1
    std::vector<Mark> marks_above_;
    std::vector<Word> literals_;
    std::optional<NumberCoder> numbers_;
    std::array<std::array<std::array<BitModel, 81>, kFirstLiteral + 1>, 2> symbols_{};
    std::array<BitModel, 5> signs_{};
    std::array<NumberModel, 3> magnitudes_{};
};

int band_count(DepthView picture) {
    return std::min({static_cast<int>(picture.area() / kBandArea) + 1, kMaxBands, picture.height});
}

template <class T>
View<T> band_rows(View<T> picture, int bands, int index) {
    const int top = picture.height * index / bands;
    return picture.rows(top, picture.height * (index + 1) / bands - top);
}

PatchContext band_context(const PatchContext& context, int bands, int index) {
    return {context.mapping, band_rows(context.samples, bands, index), band_rows(context.previous, bands, index)};
}

// The tools that lead to the target, or nothing if it needs no patch.
std::optional<unsigned> tools_for(const PatchContext& context, WordView target, WordView values) {
    std::optional<unsigned> tools;
    for (int y = 0; y < target.height; ++y) {
        if (std::equal(target.row(y), target.row(y) + target.width, values.row(y))) continue;
        for (int x = 0; x < target.width; ++x) {
            if (target(x, y) == values(x, y)) continue;
            const bool hole = context.samples(x, y) == context.mapping.hole_sample();
            const bool correctable = !hole && !context.mapping.tolerance().empty();
            const bool number = !correctable && context.mapping.is_reading(target(x, y)) && target(x, y) != 0;
            tools = tools.value_or(0) | (hole ? 0 : kOnReadings) | (number ? kNumbers : 0);
        }
    }
    return tools;
}

Bytes write_band(const PatchContext& context, WordView target, View<Word> values) {
    const std::optional<unsigned> tools = tools_for(context, target, values);
    if (!tools) return {};
    RangeWriter writer;
    BandCoder(context, *tools).code(writer, target, values);
    Bytes bytes{static_cast<std::uint8_t>(*tools)};
    put_bytes(bytes, writer.finish());
    return bytes;
}

}  // namespace

Bytes write_patches(const PatchContext& context, WordView target, View<Word> values, ThreadPool& pool) {
    const int count = band_count(context.samples);
    std::vector<Bytes> bands(count);
    pool.run(count, [&](int index) {
        bands[index] = write_band(band_context(context, count, index), band_rows(target, count, index),
                                  band_rows(values, count, index));
    });
    Bytes bytes;
    if (std::ranges::all_of(bands, &Bytes::empty)) return bytes;
    for (const Bytes& band : bands) put_block(bytes, band);
    return bytes;
}

void read_patches(ByteSpan bytes, const PatchContext& context, View<Word> values, ThreadPool& pool) {
    if (bytes.empty()) return;
    const int count = band_count(context.samples);
    ByteReader in(bytes);
    std::vector<ByteSpan> bands(count);
    for (ByteSpan& band : bands) band = in.block();
    check_stream(in.remaining() == 0, "bytes follow the patches");
    pool.run(count, [&](int index) {
        const ByteSpan band = bands[index];
        if (band.empty()) return;
        check_stream(band[0] <= kTools, "unknown kind of patch");
        RangeReader reader(band.subspan(1));
        BandCoder(band_context(context, count, index), band[0]).code(reader, {}, band_rows(values, count, index));
    });
}

}  // namespace segdepth
