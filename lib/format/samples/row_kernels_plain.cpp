// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of each row kernel.
#include <algorithm>
#include <cstdlib>

#include "format/samples/row_kernels.h"

namespace segdepth::samples {
namespace {

bool mark_equal(const Sample* samples, int count, Sample value, std::uint8_t* marks) {
    for (int x = 0; x < count; ++x) marks[x] = samples[x] == value ? 1 : 0;
    return std::find(marks, marks + count, 1) != marks + count;
}

void copy_marked(const Sample* from, const std::uint8_t* marks, int count, Sample* to) {
    for (int x = 0; x < count; ++x) to[x] = marks[x] != 0 ? from[x] : to[x];
}

void compare(const Sample* a, const Sample* b, int count, std::int16_t* signs) {
    for (int x = 0; x < count; ++x) signs[x] = static_cast<std::int16_t>(std::clamp(a[x] - b[x], -1, 1));
}

void fill(Sample* to, int count, Sample value) { std::fill_n(to, count, value); }

void mark_outlines(const std::uint8_t* above, const std::uint8_t* before, int width, std::uint8_t* busy) {
    for (int x = 0; x < width; ++x) {
        int changes = (above[x - 1] ^ above[x]) | (above[x + 1] ^ above[x]) | (above[x + 2] ^ above[x]);
        if (before != nullptr) changes |= (before[x - 1] ^ before[x]) | (before[x + 1] ^ before[x]);
        busy[x] = static_cast<std::uint8_t>(changes);
    }
}

void mark_relief(const RankRows& rows, const Sample* before, int reach, std::uint8_t* busy) {
    for (int x = 0; x < rows.width; ++x) {
        const Sample* up = rows.row + x - rows.stride;
        int changes = 0;
        for (int i = -reach; i <= reach; ++i) {
            changes |= (up[0] ^ up[i + 1]) | (up[0] ^ up[i - 1]) | (up[0] ^ up[i - rows.stride]);
            if (before != nullptr) changes |= (before[x] ^ before[x + i]) | (before[x] ^ before[x + i * rows.stride]);
        }
        if (before != nullptr) changes |= before[x] ^ before[x - rows.stride];
        busy[x] = changes != 0 ? 1 : 0;
    }
}

// Differences wrap around at 16 bits, as they do in a vector lane.
int limited(int difference, int limit) { return std::clamp<int>(static_cast<std::int16_t>(difference), -limit, limit); }

void describe_above(const RankRows& rows, const std::int16_t* old_slopes, std::uint16_t* contexts, std::uint8_t* busy) {
    for (int x = 0; x < rows.width; ++x) {
        const Sample* up = rows.row + x - rows.stride;
        const Sample* up2 = up - rows.stride;
        const int slope = up[0] - up[-1];
        const int next = up[1] - up[0];
        const int rise = up[0] - up2[0];
        // On a steep surface the slopes say nothing, and their changes do.
        const bool steep = std::abs(limited(slope, 2) + limited(next, 2)) == 4;
        const int near = steep ? 27 + limited(next - slope, 2) : 12 + 5 * limited(slope, 2) + limited(next, 2);
        const int down = limited(steep ? rise - (up[-1] - up2[-1]) : rise, 1);
        const int beyond = limited(up[2] - up[1] - (steep ? next : 0), 1);
        const int other = old_slopes != nullptr && !steep ? old_slopes[x] : limited(up[1] - up2[1] - rise, 1);
        contexts[x] =
            static_cast<std::uint16_t>(kLeftContexts * (near + kNearContexts * (13 + down + 3 * beyond + 9 * other)));
        busy[x] = slope != 0 || next != 0 ? 1 : 0;
    }
}

}  // namespace

const RowKernels kPlainRowKernels = {mark_equal,    copy_marked, compare,       fill,
                                     mark_outlines, mark_relief, describe_above};

}  // namespace segdepth::samples
