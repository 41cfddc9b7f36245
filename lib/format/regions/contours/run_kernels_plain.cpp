// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/run_kernels.h"

namespace segdepth {
namespace {

template <class Test>
int split(int count, int* begins, Test begins_at) {
    int found = 0;
    for (int x = 1; x < count; ++x) {
        if (begins_at(x)) begins[found++] = x;
    }
    return found;
}

int split_samples(const Sample* row, int count, int shift, int* begins) {
    return split(count, begins, [&](int x) { return row[x] >> shift != row[x - 1] >> shift; });
}

int split_labels(const std::int32_t* row, int count, int* begins) {
    return split(count, begins, [&](int x) { return row[x] != row[x - 1]; });
}

int split_at_marks(const std::uint8_t* row, int count, std::uint8_t mark, int* begins) {
    return split(count, begins, [&](int x) { return (row[x] & mark) != 0; });
}

}  // namespace

constinit const RunKernels kPlainRunKernels = {
    .split_samples = split_samples, .split_labels = split_labels, .split_at_marks = split_at_marks};

}  // namespace segdepth
