// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/values/patch_search.h"

namespace segdepth {
namespace {

constexpr double kMostSpacings = 1 << 20;

class PatchSearch {
public:
    PatchSearch(const ValueMapping& mapping, const Guarantee& guarantee) : mapping_(mapping), guarantee_(guarantee) {}

    [[nodiscard]] Word choose(Word source, Sample sample) const {
        const Word value = mapping_.value_of(sample);
        if (value == source || !mapping_.is_reading(source)) return source;
        if (sample == mapping_.hole_sample()) return rounded(source);
        if (accepts(source, value)) return value;
        return guarantee_.tolerance.empty() ? source : corrected(source, value);
    }

private:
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
};

}  // namespace

void choose_patches(const ValueMapping& mapping, const Guarantee& guarantee, WordView source, DepthView samples,
                    WordPlane& target) {
    const PatchSearch search(mapping, guarantee);
    target.resize(source.width, source.height);
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) target(x, y) = search.choose(source(x, y), samples(x, y));
    }
}

}  // namespace segdepth
