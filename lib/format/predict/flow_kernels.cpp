// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/flow_kernels.h"

#include <array>

#include "base/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "format/predict/flow_kernels.cpp"
#include <hwy/foreach_target.h>  // before highway.h
#include <hwy/highway.h>

#include "format/predict/cell_vectors-inl.h"

HWY_BEFORE_NAMESPACE();
namespace segdepth::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

// A vector must span whole cells.
const FlowKernels& flow_kernels() { return kPlainFlowKernels; }

#else

namespace {

// Catmull-Rom, written so that a flat run stays exactly flat.
HWY_INLINE Vector cubic(Vector a, Vector b, Vector c, Vector e, Vector t) {
    const Vector rise = hn::Sub(c, b);
    const Vector before = hn::Sub(hn::Sub(b, a), rise);
    const Vector after = hn::Sub(rise, hn::Sub(e, c));
    const Vector bend = lerp(before, hn::Sub(after, before), t);
    return lerp(b, lerp(rise, bend, hn::Mul(all(0.5F), hn::Sub(all(1), t))), t);
}

HWY_INLINE Vector lowest(Vector a, Vector b, Vector c, Vector e) { return hn::Min(hn::Min(a, b), hn::Min(c, e)); }
HWY_INLINE Vector highest(Vector a, Vector b, Vector c, Vector e) { return hn::Max(hn::Max(a, b), hn::Max(c, e)); }

class Warp {
public:
    Warp(const Field& from, float hard_step)
        : first_(from.row(0)),
          stride_(from.stride()),
          last_column_(static_cast<float>(from.width() - 1)),
          last_row_(from.height() - 1),
          hard_step_(hard_step) {}

    // A smooth flow mostly gives all lanes the same whole shift, and then their taps are whole vectors. So the lanes
    // are served one shift at a time, which is quicker than gathering.
    [[nodiscard]] HWY_INLINE Vector fetch(Vector x, Vector y) const {
        const Floats d;
        const Integers di;
        x = hn::Min(hn::IfThenElseZero(hn::Gt(x, all(0)), x), all(last_column_));
        y = hn::Min(hn::IfThenElseZero(hn::Gt(y, all(0)), y), all(static_cast<float>(last_row_)));
        const auto rows = truncated(y);
        const Vector across = hn::Sub(x, hn::ConvertTo(d, truncated(x)));
        const Vector down = hn::Sub(y, hn::ConvertTo(d, rows));
        const auto lefts = hn::Sub(truncated(x), hn::Iota(di, 0));
        const auto others = [&](int left, int row) HWY_ATTR {
            return hn::Not(hn::And(hn::Eq(lefts, hn::Set(di, left)), hn::Eq(rows, hn::Set(di, row))));
        };
        Vector result = interpolate(hn::GetLane(lefts), hn::GetLane(rows), across, down);
        for (auto waiting = others(hn::GetLane(lefts), hn::GetLane(rows)); !hn::AllFalse(di, waiting);) {
            const auto lane = static_cast<std::size_t>(hn::FindFirstTrue(di, waiting));
            const int left = hn::ExtractLane(lefts, lane);
            const int row = hn::ExtractLane(rows, lane);
            result = hn::IfThenElse(hn::RebindMask(d, waiting), interpolate(left, row, across, down), result);
            waiting = hn::And(waiting, others(left, row));
        }
        return result;
    }

private:
    [[nodiscard]] HWY_INLINE Vector interpolate(int left, int row, Vector across, Vector down) const {
        const Floats d;
        const float* const upper = first_ + row * stride_ + left;
        const float* const lower = row < last_row_ ? upper + stride_ : upper;
        const Vector a = load(upper);
        const Vector b = load(upper + 1);
        const Vector c = load(lower);
        const Vector e = load(lower + 1);
        const Vector low = lowest(a, b, c, e);
        const Vector high = highest(a, b, c, e);
        const Vector step = hn::Sub(high, low);
        const float* const above = row > 0 ? upper - stride_ : upper;
        const float* const below = row + 1 < last_row_ ? lower + stride_ : lower;
        const auto line = [&](const float* at)
                              HWY_ATTR { return cubic(load(at - 1), load(at), load(at + 1), load(at + 2), across); };
        const Vector smooth = cubic(line(above), line(upper), line(lower), line(below), down);
        const Vector limited = hn::Min(hn::Max(smooth, low), high);
        if (hn::AllFalse(d, hn::Gt(step, all(hard_step_)))) return limited;

        const Vector outer = hn::Sub(highest(load(above - 1), load(above + 2), load(below - 1), load(below + 2)),
                                     lowest(load(above - 1), load(above + 2), load(below - 1), load(below + 2)));
        const auto hard = hn::Gt(step, hn::Max(all(hard_step_), hn::Mul(outer, all(kHardStepShare))));
        // The nearest of the four that lies on the side where the smooth value does.
        const Vector middle = hn::Mul(hn::Add(low, high), all(0.5F));
        const auto upper_side = hn::Gt(limited, middle);
        const auto right = hn::Gt(across, all(0.5F));
        const Vector nearest =
            hn::IfThenElse(hn::Gt(down, all(0.5F)), hn::IfThenElse(right, e, c), hn::IfThenElse(right, b, a));
        const Vector sided = hn::IfThenElse(hn::Xor(upper_side, hn::Gt(nearest, middle)),
                                            hn::IfThenElse(upper_side, high, low), nearest);
        return hn::IfThenElse(hard, sided, limited);
    }

    const float* first_;
    std::ptrdiff_t stride_;
    float last_column_;
    int last_row_;
    float hard_step_;
};

HWY_INLINE Vector columns_from(int x) { return hn::Add(hn::Iota(Floats(), 0), all(static_cast<float>(x))); }

HWY_FLATTEN void warp(const Field& from, const Flow& flow, Field& out) {
    const Warp source(from, kNoHardSteps);
    out.resize_like(from);
    for (int y = 0; y < from.height(); ++y) {
        for (int x = 0; x < from.width(); x += lanes()) {
            const Vector row = hn::Add(all(static_cast<float>(y)), load(flow.y.row(y) + x));
            store(source.fetch(hn::Add(columns_from(x), load(flow.x.row(y) + x)), row), out.row(y) + x);
        }
        out.clear_ends(y);
    }
}

HWY_INLINE void move_block(const Field& from, const PlainBlock& block, float* out, std::ptrdiff_t stride) {
    for (int x = 0; x < PlainBlock::kWidth; x += lanes()) {
        const auto across = [&](int j) HWY_ATTR {
            const float* taps = from.clamped_row(block.top + j) + block.left + x;
            return lerp(load(taps), hn::Sub(load(taps + 1), load(taps)), all(block.across));
        };
        store_rows([&](int j) HWY_ATTR { return lerp(across(j), hn::Sub(across(j + 1), across(j)), all(block.down)); },
                   out + x, stride);
    }
}

// Those of one vector in each row of the strip.
HWY_INLINE void move_pixels(const CellWarp& warp, Strip strip, int x, float* out, std::ptrdiff_t stride) {
    Vector top_x, rise_x, top_y, rise_y;  // NOLINT(*-isolate-*)
    CornerRows(warp.corners.x, strip.row).spread(x, top_x, rise_x);
    CornerRows(warp.corners.y, strip.row).spread(x, top_y, rise_y);
    if (hn::AllTrue(Floats(), hn::Eq(hn::Or(hn::Or(top_x, rise_x), hn::Or(top_y, rise_y)), all(0)))) {
        store_rows([&](int j) HWY_ATTR { return load(warp.from.clamped_row(strip.top() + j) + x); }, out, stride);
        return;
    }
    const Warp source(warp.from, warp.hard_step);
    for (int j = 0; j < kCell; ++j) {
        const Vector way = all(way_in_cell(j));
        const Vector row = lerp(all(static_cast<float>(strip.top() + j)), lerp(top_y, rise_y, way), all(kCell));
        store(source.fetch(lerp(columns_from(x), lerp(top_x, rise_x, way), all(kCell)), row), out + j * stride);
    }
}

HWY_FLATTEN void warp_strip(const CellWarp& warp, Strip strip, Field& out) {
    float* const first = out.row(strip.top());
    const std::ptrdiff_t stride = out.stride();
    for (int left = strip.left; left < strip.right; left += PlainBlock::kWidth) {
        const PlainBlock block(warp, strip, left);
        if (block.is_plain) {
            move_block(warp.from, block, first + left, stride);
        } else {
            for (int x = left; x < left + PlainBlock::kWidth; x += lanes())
                move_pixels(warp, strip, x, first + x, stride);
        }
    }
}

}  // namespace

const FlowKernels& flow_kernels() {
    static constexpr FlowKernels kKernels = {.warp = warp, .warp_strip = warp_strip};
    return kKernels;
}

#endif

}  // namespace segdepth::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace segdepth {
SEGDEPTH_DISPATCH(FlowKernels, flow_kernels)
}  // namespace segdepth
#endif
