// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/warp_kernels.h"

#include <algorithm>

namespace segdepth {
namespace {

void shift_row(const float* nearness, int count, RowShift shift, float step, std::span<float> warped) {
    for (int x = 0; x < count; ++x) shift_sample(nearness, x, shift, step, warped);
}

int fixed_position(float position, int size) {
    return static_cast<int>(limited(position, 0, static_cast<float>(size - 1)) * kPhases + 0.5F);
}

void unshift_row(std::span<const float> warped, RowShift shift, int width, int* positions) {
    for (std::size_t x = 0; x < warped.size(); ++x) {
        positions[x] = fixed_position(static_cast<float>(x) - (shift.offset + shift.parallax * warped[x]), width);
    }
}

void project_row(const float* nearness, int count, int y, const ProjectionMatrix& projection, const ProjectedRow& out) {
    for (int x = 0; x < count; ++x) {
        const float own = nearness[x];
        const auto along = [&](const std::array<float, 4>& row) {
            return (row[0] * static_cast<float>(x) + (row[1] * static_cast<float>(y) + row[2])) + row[3] * own;
        };
        const float ratio = along(projection[2]);
        const float scale = 1 / ratio;
        out.x[x] = limited(along(projection[0]) * scale, -kFarthestPixel, kFarthestPixel);
        out.y[x] = limited(along(projection[1]) * scale, -kFarthestPixel, kFarthestPixel);
        out.nearness[x] = ratio >= kLeastDepthRatio && own != kNoDepth ? own * scale : kNoDepth;
    }
}

void fix_positions(const float* positions, int count, int size, int* fixed) {
    for (int x = 0; x < count; ++x) fixed[x] = fixed_position(positions[x], size);
}

void bound_cells(const std::array<const float*, 2>& nearness, const std::array<ProjectedRow, 2>& points, int count,
                 float step, const ClipBand& clip, const CellRow& cells) {
    for (int x = 0; x < count; ++x) {
        const auto extremes = [x](const float* upper, const float* lower) {
            return std::minmax({upper[x], upper[x + 1], lower[x], lower[x + 1]});
        };
        const auto bound = [&](const float* upper, const float* lower, float low, float high, int* first, int* end) {
            const auto [from, to] = extremes(upper, lower);
            first[x] = static_cast<int>(std::ceil(limited(from, low, high)));
            end[x] = static_cast<int>(std::ceil(limited(to - from <= kLargestBox ? to : from, low, high)));
        };
        bound(points[0].x, points[1].x, 0, clip.width, cells.left, cells.right);
        bound(points[0].y, points[1].y, clip.top, clip.bottom, cells.top, cells.bottom);
        const auto [least, most] = extremes(nearness[0], nearness[1]);
        const float* upper = points[0].nearness;
        const float* lower = points[1].nearness;
        const float mean = ((upper[x] + upper[x + 1]) + (lower[x] + lower[x + 1])) * 0.25F;
        cells.nearness[x] = most - least <= step ? mean : kNoDepth;
    }
}

}  // namespace

const WarpKernels kPlainWarpKernels = {
    .shift_row = shift_row,
    .unshift_row = unshift_row,
    .project_row = project_row,
    .fix_positions = fix_positions,
    .bound_cells = bound_cells,
};

}  // namespace segdepth
