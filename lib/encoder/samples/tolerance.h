// SPDX-License-Identifier: LGPL-2.1-or-later
// How much loss the caller allows, in the terms that the searches use.
#pragma once

#include <algorithm>
#include <cmath>

#include "encoder/samples/sample_encoder.h"

namespace segdepth::samples {

struct Tolerance {
    // Lower than quantiser theory has it, because smooth depth saves much less than a bit when its step doubles.
    static constexpr double kVariancePerLambda = 0.17;

    int bound = 0;      // no sample may be further off
    double lambda = 0;  // squared error that one bit is worth; 0 if any error within the bound is free
    int width = 1;      // how many consecutive values may share one entry of the value table

    explicit Tolerance(const SampleSettings& settings)
        : bound(settings.max_error < 0 ? 65535 : std::min(settings.max_error, 65535)),
          lambda(bound > 0 ? std::min(settings.lambda, 1e12) : 0),
          width(2 * bound + 1) {
        if (lambda <= 0) return;
        // Merging three neighbouring integers only starts to pay at a lambda of about 6.
        const double reach = std::sqrt(std::max(0.0, 3 * variance() - 2));
        width = std::min(width, 2 * static_cast<int>(reach) + 1);
    }

    // The largest variance of the values that share an entry.
    [[nodiscard]] double variance() const { return kVariancePerLambda * lambda; }
};

}  // namespace segdepth::samples
