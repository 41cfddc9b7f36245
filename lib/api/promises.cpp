// SPDX-License-Identifier: LGPL-2.1-or-later
#include "api/promises.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/number_text.h"

namespace segdepth {
namespace {

double number_in(const StreamHeader& header, Word word) { return header.is_float() ? double{float_of(word)} : word; }

bool is_hole(const StreamHeader& header, double value) {
    return !std::isfinite(value) || (!header.is_float() && value == header.format.invalid) ||
           std::ranges::count(header.other_invalid, value) > 0;
}

// Which promise two different values break, or null.
const char* broken_promise(const StreamHeader& header, double source, double decoded) {
    if (header.lossless()) return "the stream is lossless";
    const bool infinities_may_become_nan = header.step > 0 && header.guarantee.tolerance.empty();
    if (infinities_may_become_nan && !std::isfinite(source) && std::isnan(decoded)) return nullptr;
    if (is_hole(header, source) || is_hole(header, decoded)) return "holes are exact";

    const Guarantee& guarantee = header.guarantee;
    const double error = std::fabs(decoded - source);
    if (!guarantee.tolerance.empty()) {
        return error <= guarantee.tolerance.at(std::fabs(source)) ? nullptr : "that is beyond the tolerance";
    }
    if (guarantee.max_error < 0) return nullptr;
    double bound = guarantee.max_error;
    if (header.is_float()) {
        const double rounding = std::max(std::fabs(decoded), header.step) * std::numeric_limits<float>::epsilon();
        bound = (bound + 0.5) * header.step + rounding;
    }
    return error <= bound ? nullptr : "that is beyond the bound";
}

template <class T>
void check_all(const StreamHeader& header, View<const T> source, View<const T> decoded) {
    constexpr int kFloatDigits = std::numeric_limits<float>::max_digits10;
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) {
            if (source(x, y) == decoded(x, y)) continue;
            const double before = number_in(header, source(x, y));
            const double after = number_in(header, decoded(x, y));
            const char* const broken = broken_promise(header, before, after);
            if (!broken) continue;
            throw Error(Fault::mismatch, "at " + std::to_string(x) + "," + std::to_string(y) + " the source has " +
                                             number_text(before, kFloatDigits) + " and the decoded picture " +
                                             number_text(after, kFloatDigits) + ", but " + broken);
        }
    }
}

}  // namespace

void check_promises(const StreamHeader& header, DepthView source, DepthView decoded) {
    check_all(header, source, decoded);
}

void check_promises(const StreamHeader& header, WordView source, WordView decoded) {
    check_all(header, source, decoded);
}

}  // namespace segdepth
