#include "common/blur.h"

#include <algorithm>

namespace segdepth {

void blur(Plane<float>& plane, int distance, Plane<float>& scratch) {
    const int width = plane.width();
    scratch.resize(width, plane.height());
    for (int y = 0; y < plane.height(); ++y) {
        const float* in = plane.row(y);
        float* out = scratch.row(y);
        for (int x = 0; x < width; ++x) out[x] = (in[std::max(x - distance, 0)] + in[std::min(x + distance, width - 1)]) + 2 * in[x];
    }
    for (int y = 0; y < plane.height(); ++y) {
        const float* above = scratch.row(std::max(y - distance, 0));
        const float* below = scratch.row(std::min(y + distance, plane.height() - 1));
        const float* in = scratch.row(y);
        float* out = plane.row(y);
        for (int x = 0; x < width; ++x) out[x] = ((above[x] + below[x]) + 2 * in[x]) / 16;
    }
}

}  // namespace segdepth
