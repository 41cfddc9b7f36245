// SPDX-License-Identifier: LGPL-2.1-or-later
// The definition of the pyramid's kernel.
#include <algorithm>
#include <cstdlib>

#include "format/samples/pyramid/pyramid_kernels.h"

namespace segdepth::samples {
namespace {

void interpolate(const PyramidRow& row, const Pass& pass, std::int32_t* outlooks, std::uint8_t* busy) {
    const int step = pass.step;
    for (int x = 0; x < row.count; ++x) {
        std::array<int, Pass::kAll> v{};
        PyramidNode near = 0;
        PyramidNode earlier = 0;
        PyramidNode outer = 0;
        int bulge = 0;
        for (int i = 0; i < Pass::kAll; ++i) {
            const PyramidNode node = row.nodes[x + pass.neighbours[i]];
            v[i] = value_of(node);
            if (i < Pass::kNearest) {
                near |= node;
                bulge += 2 * v[i];
            } else if (i >= Pass::kEarlier) {
                outer |= node;
                bulge -= v[i];
            } else if (i < Pass::kEarlier - 1) {
                earlier |= node;
            }
        }
        const int twist = std::abs(v[0] + v[1] - v[2] - v[3]);
        const int across = v[0] - v[1];
        const int along = v[2] - v[3];
        // A slope goes on beyond the nearest neighbours, and a step does not.
        const int kink = std::abs(v[8] - v[9] - 2 * across - along) + std::abs(v[14] - v[15] + across - 2 * along);
        const bool gentle = twist + std::abs(across) + std::abs(along) <= 4 * step;
        const bool sloping = !is_hole(outer) && twist + kink <= 2 * step;
        const bool curved = !is_hole(outer) && std::abs(bulge) < 12 * step;
        int value = (8 * (v[0] + v[1] + v[2] + v[3]) + (curved ? bulge : 0) + 16) >> 5;
        int unrest = twist + (curved ? std::abs(bulge) >> 3 : step >> 1);
        int flags = is_hole(near) || !(gentle || sloping) ? kIrregular : 0;

        if (row.before != nullptr) {
            std::array<int, Pass::kNearest> changes{};
            PyramidNode holes = near | row.before[x];
            for (int i = 0; i < Pass::kNearest; ++i) {
                holes |= row.before[x + pass.neighbours[i]];
                changes[i] = v[i] - value_of(row.before[x + pass.neighbours[i]]);
            }
            const int spread = std::ranges::max(changes) - std::ranges::min(changes);
            if (!is_hole(holes) && spread <= step + (flags == 0 ? unrest : 0)) {
                value = value_of(row.before[x]) + ((changes[0] + changes[1] + changes[2] + changes[3] + 2) >> 2);
                unrest = spread + (flags == 0 ? 0 : step);
                flags = kTemporal;
            }
        }
        value = std::clamp(value, 0, row.top);
        const bool restless = flags == kIrregular || unrest > row.calm || effort_of(near | earlier) != 0;
        row.nodes[x] = make_node(value);
        outlooks[x] = unrest << kUnrestShift | flags;
        busy[x] = restless || to_sample(value) == row.invalid ? 1 : 0;
    }
}

void to_samples(const PyramidNode* even, const PyramidNode* odd, int count, int invalid, Sample* samples) {
    for (int x = 0; x < count; ++x) {
        const PyramidNode node = (x % 2 == 0 ? even : odd)[x / 2];
        samples[x] = static_cast<Sample>(is_hole(node) ? invalid : to_sample(value_of(node)));
    }
}

}  // namespace

const PyramidKernels kPlainPyramidKernels = {.interpolate = interpolate, .to_samples = to_samples};

}  // namespace segdepth::samples
