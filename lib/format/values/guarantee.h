// SPDX-License-Identifier: LGPL-2.1-or-later
// How far a decoded reading may be from its source (format 12.1).
#pragma once

#include <vector>

#include "base/bytes.h"

namespace segdepth {

inline constexpr int kMaxTolerancePoints = 16;
inline constexpr double kMaxToleranceShare = 0.5;

// A bound that may grow with the value, in the units of the values: a share of the value, plus a line through points
// that is level before the first and after the last.
struct ValueTolerance {
    struct Knot {
        double value = 0;
        double error = 0;

        bool operator==(const Knot&) const = default;
    };

    double share = 0;
    std::vector<Knot> knots;

    [[nodiscard]] bool empty() const { return share == 0 && knots.empty(); }
    // Whether it is the same for every value.
    [[nodiscard]] bool level() const { return share == 0 && (knots.empty() || knots[0].error == knots.back().error); }
    // `magnitude` is not negative.
    [[nodiscard]] double at(double magnitude) const;

    bool operator==(const ValueTolerance&) const = default;
};

// Why this is no tolerance, or null. A sound one never falls as the value grows.
const char* find_defect(const ValueTolerance& tolerance);

// At most one of its bounds is set. Holes are exact with or without one.
struct Guarantee {
    int max_error = -1;  // in integer values, or in the steps of float depth; -1 for none
    ValueTolerance tolerance;

    [[nodiscard]] bool empty() const { return max_error < 0 && tolerance.empty(); }

    bool operator==(const Guarantee&) const = default;
};

void write_guarantee(Bytes& out, const Guarantee& guarantee);
Guarantee read_guarantee(ByteReader& in);

}  // namespace segdepth
