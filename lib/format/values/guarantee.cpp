// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/guarantee.h"

#include "format/values/real_field.h"

namespace segdepth {
namespace {

constexpr double kGreatestNumber = 1e30;

// A guarantee starts with one of these. The last is followed by one for each further max_error.
enum Code : int { kNoBound = 0, kTolerance = 1, kNoError = 2 };

}  // namespace

double ValueTolerance::at(double magnitude) const {
    if (knots.empty()) return share * magnitude;
    std::size_t next = 0;
    while (next < knots.size() && knots[next].value <= magnitude) ++next;
    double line = knots[next > 0 ? next - 1 : 0].error;
    if (next > 0 && next < knots.size()) {
        const Knot& before = knots[next - 1];
        const Knot& after = knots[next];
        line += (after.error - before.error) * ((magnitude - before.value) / (after.value - before.value));
    }
    return share * magnitude + line;
}

const char* find_defect(const ValueTolerance& tolerance) {
    if (!(tolerance.share >= 0 && tolerance.share <= kMaxToleranceShare)) return "its percentage must be 0 to 50";
    if (std::ssize(tolerance.knots) > kMaxTolerancePoints) return "it may have at most 16 points";
    ValueTolerance::Knot last{-1, 0};
    for (const ValueTolerance::Knot& knot : tolerance.knots) {
        if (!(knot.value >= 0 && knot.value <= kGreatestNumber && knot.error >= 0 && knot.error <= kGreatestNumber)) {
            return "its numbers must be 0 to 1e30";
        }
        if (knot.value <= last.value) return "its points must go from near to far";
        if (knot.error < last.error) return "it must not fall from one point to the next";
        last = knot;
    }
    return nullptr;
}

void write_guarantee(Bytes& out, const Guarantee& guarantee) {
    const ValueTolerance& tolerance = guarantee.tolerance;
    if (tolerance.empty()) {
        put_varint(out, guarantee.max_error < 0 ? kNoBound : kNoError + guarantee.max_error);
        return;
    }
    put_varint(out, kTolerance);
    put_real(out, tolerance.share);
    put_varint(out, tolerance.knots.size());
    for (const ValueTolerance::Knot& knot : tolerance.knots) {
        put_real(out, knot.value);
        put_real(out, knot.error);
    }
}

Guarantee read_guarantee(ByteReader& in) {
    Guarantee guarantee;
    const int code = in.varint_up_to(kNoError + 65535, "impossible error bound");
    if (code >= kNoError) guarantee.max_error = code - kNoError;
    if (code != kTolerance) return guarantee;
    ValueTolerance& tolerance = guarantee.tolerance;
    tolerance.share = read_real(in);
    tolerance.knots.resize(in.varint_up_to(kMaxTolerancePoints, "a tolerance has too many points"));
    for (ValueTolerance::Knot& knot : tolerance.knots) {
        knot.value = read_real(in);
        knot.error = read_real(in);
    }
    check_stream(!tolerance.empty() && !find_defect(tolerance), "impossible tolerance");
    return guarantee;
}

}  // namespace segdepth
