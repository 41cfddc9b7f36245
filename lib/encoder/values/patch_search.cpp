// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/values/patch_search.h"

#include "base/bands.h"

namespace segdepth {
namespace {

constexpr double kMostSpacings = 1 << 20;

class PatchSearch {
public:
    PatchSearch(const ValueMapping& mapping, const Guarantee& guarantee)
        : mapping_(mapping), guarantee_(guarantee), safe_errors_(guarantee.tolerance.empty() ? 0 : 1 << 16, -1) {}

    // `number_of` is that of the mapping, without its test.
    template <class NumberOf>
    void choose_row(const Word* source, const Sample* samples, int width, Word* target, NumberOf number_of) {
        const std::span<const Word> table = mapping_.table();
        float* const safe_errors = safe_errors_.data();
#pragma GCC unroll 4
        for (int x = 0; x < width; ++x) {
            const Sample sample = samples[x];
            const Word value = table.empty() ? sample : table[sample];
            // Nearly every pixel passes this quick test.
            const auto error = static_cast<float>(std::abs(number_of(value) - number_of(source[x])));
            const bool near = safe_errors != nullptr && error < safe_errors[sample];
            target[x] = near || value == source[x] ? value : choose(source[x], sample);
        }
    }

private:
    // Whatever lies nearer than this to the sample's value is a reading, and has that value within its tolerance. It is
    // rounded down, so that a rounded error below it was below the true one too.
    [[nodiscard]] float safe_error(Sample sample) const {
        const Word value = mapping_.value_of(sample);
        if (sample == mapping_.hole_sample() || !mapping_.is_reading(value)) return 0;
        const double number = mapping_.number_of(value);
        const ValueTolerance& tolerance = guarantee_.tolerance;
        double safe = tolerance.at(std::max(std::fabs(number) - tolerance.at(std::fabs(number)), 0.0));
        const ValueFormat& format = mapping_.format();
        if (!format.is_float) safe = std::min(safe, std::fabs(number - format.invalid));
        for (const double invalid : format.other_invalid) safe = std::min(safe, std::fabs(number - invalid));
        return std::nextafter(static_cast<float>(std::min(safe, 1e38)), 0.0F);
    }

    [[nodiscard, gnu::noinline]] Word choose(Word source, Sample sample) {
        if (!safe_errors_.empty() && safe_errors_[sample] < 0) safe_errors_[sample] = safe_error(sample);
        const Word value = mapping_.value_of(sample);
        if (value == source || !mapping_.is_reading(source)) return source;
        if (sample == mapping_.hole_sample()) return rounded(source);
        if (accepts(source, value)) return value;
        return guarantee_.tolerance.empty() ? source : corrected(source, value);
    }

    [[nodiscard]] bool accepts(Word source, std::optional<Word> value) const {
        if (!value || !mapping_.is_reading(*value)) return false;
        const double number = mapping_.number_of(source);
        const double error = std::fabs(mapping_.number_of(*value) - number);
        if (!guarantee_.tolerance.empty()) return error <= guarantee_.tolerance.at(std::fabs(number));
        // On a grid a bound counts steps, and so it is the picture coder's to keep.
        if (guarantee_.max_error < 0 || mapping_.format().step > 0) return true;
        return guarantee_.max_error > 0 ? error <= guarantee_.max_error : *value == source;
    }

    // To the stream's precision.
    [[nodiscard]] Word rounded(Word source) const {
        const std::optional<Word> value = mapping_.value_of_code(mapping_.code_of(source));
        return accepts(source, value) ? value.value_or(source) : source;
    }

    [[nodiscard]] Word corrected(Word source, Word value) const {
        const double number = mapping_.number_of(value);
        const double spacings = std::floor((mapping_.number_of(source) - number) / mapping_.spacing_at(number) + 0.5);
        if (!(std::fabs(spacings) <= kMostSpacings)) return rounded(source);
        const std::optional<Word> moved = mapping_.corrected(value, static_cast<int>(spacings));
        return accepts(source, moved) ? moved.value_or(source) : rounded(source);
    }

    const ValueMapping& mapping_;
    const Guarantee& guarantee_;
    std::vector<float> safe_errors_;  // by sample, under a tolerance; negative until needed
};

}  // namespace

void choose_patches(const ValueMapping& mapping, const Guarantee& guarantee, WordView source, DepthView samples,
                    WordPlane& target, ThreadPool& pool) {
    target.resize(source.width, source.height);
    const auto choose_band = [&](int top, int bottom) {
        PatchSearch search(mapping, guarantee);
        for (int y = top; y < bottom; ++y) {
            const auto choose_row = [&](auto number_of) {
                search.choose_row(source.row(y), samples.row(y), source.width, target.row(y), number_of);
            };
            if (mapping.format().is_float) {
                choose_row([](Word word) { return float_of(word); });
            } else {
                choose_row([](Word word) { return static_cast<int>(word); });
            }
        }
    };
    for_each_band(pool, source.height, choose_band, 1);
}

}  // namespace segdepth
