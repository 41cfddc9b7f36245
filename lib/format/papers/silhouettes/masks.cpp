// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/silhouettes/masks.h"

#include <algorithm>
#include <vector>

#include "format/entropy/models.h"

namespace segdepth::methods {
namespace {

// Plain counts. BitModel forgets too soon for the inside of a silhouette, where a million pixels should cost nothing.
class CountModel {
public:
    template <class Coder>
    bool code(Coder& coder, bool value) {
        const double one = (ones_ + 0.4) / (seen_ + 0.8);
        value = coder.bit(value, std::clamp(static_cast<Probability>(one * 65536), 1U, 65535U));
        ones_ += value ? 1 : 0;
        ++seen_;
        return value;
    }

private:
    int ones_ = 0;
    int seen_ = 0;
};

}  // namespace

// Mask k tells the pixels of class k from those of higher classes, and skips those of lower ones.
template <class Coder>
void code_masks(Coder& coder, int classes, Plane<std::uint8_t>& map) {
    if constexpr (Coder::kReading) map.assign(map.width(), map.height(), 0);
    check_written<Coder>(std::all_of(map.data(), map.data() + map.area(), [&](int own) { return own < classes; }),
                         "a pixel's class has no mask");
    std::vector<CountModel> models(1 << 10);
    for (int mask = 0; mask < classes - 1; ++mask) {
        for (int y = 0; y < map.height(); ++y) {
            const auto above = [&](int x, int up) {
                return y >= up && x < map.width() && map(x, y - up) > mask ? 1U : 0U;
            };
            unsigned far = above(0, 2);
            unsigned near = above(0, 1) << 1 | above(1, 1);
            unsigned own = 0;
            for (int x = 0; x < map.width(); ++x) {
                far = (far << 1 | above(x + 1, 2)) & 7;
                near = (near << 1 | above(x + 2, 1)) & 31;
                std::uint8_t& pixel = map(x, y);
                const bool higher = pixel >= mask && models[far << 7 | near << 2 | own].code(coder, pixel > mask);
                if (Coder::kReading && higher) ++pixel;
                own = (own << 1 | (higher ? 1 : 0)) & 3;
            }
        }
    }
}

template void code_masks(RangeWriter&, int, Plane<std::uint8_t>&);
template void code_masks(RangeReader&, int, Plane<std::uint8_t>&);

}  // namespace segdepth::methods
