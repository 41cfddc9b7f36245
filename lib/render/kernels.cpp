#include "render/kernels.h"

#include "render/depth_values.h"

namespace segdepth {

bool widen_samples(const Sample* samples, int count, int invalid, float* values) {
    bool any = false;
    for (int x = 0; x < count; ++x) {
        any |= samples[x] == invalid;
        values[x] = samples[x] == invalid ? kNoDepth : static_cast<float>(samples[x]);
    }
    return any;
}

int next_hole(const float* row, int x, int end) {
    return static_cast<int>(std::find(row + x, row + end, kNoDepth) - row);
}

}  // namespace segdepth
