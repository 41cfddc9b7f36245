// SPDX-License-Identifier: LGPL-2.1-or-later
// A plane with a margin, so that loops over neighbours and vector loads need no test for the border.
#pragma once

#include <algorithm>

#include "base/plane.h"

namespace segdepth::samples {

template <class T>
class PaddedPlane {
public:
    static constexpr int kColumns = 32;  // on each side: one whole vector
    static constexpr int kRows = 5;      // above and below

    PaddedPlane() = default;
    PaddedPlane(int width, int height, T value = T{}) : samples_(width + 2 * kColumns, height + 2 * kRows, value) {}

    [[nodiscard]] bool empty() const { return samples_.empty(); }
    [[nodiscard]] int width() const { return samples_.width() - 2 * kColumns; }
    [[nodiscard]] int height() const { return samples_.height() - 2 * kRows; }
    [[nodiscard]] std::ptrdiff_t stride() const { return samples_.width(); }
    [[nodiscard]] T* row(int y) { return samples_.row(y + kRows) + kColumns; }
    [[nodiscard]] const T* row(int y) const { return samples_.row(y + kRows) + kColumns; }
    [[nodiscard]] View<T> view() { return {row(0), width(), height(), stride()}; }
    [[nodiscard]] View<const T> view() const { return {row(0), width(), height(), stride()}; }

    // Repeats the ends of a row into the margins.
    void extend_row(int y) {
        std::fill_n(row(y) - kColumns, kColumns, row(y)[0]);
        std::fill_n(row(y) + width(), kColumns, row(y)[width() - 1]);
    }
    void clear_top_margin() { std::fill_n(samples_.data(), kRows * stride(), T{}); }
    void copy_row(int from, int to) { std::copy_n(row(from) - kColumns, stride(), row(to) - kColumns); }
    void extend() {
        for (int y = 0; y < height(); ++y) extend_row(y);
        for (int i = 1; i <= kRows; ++i) {
            copy_row(0, -i);
            copy_row(height() - 1, height() - 1 + i);
        }
    }

private:
    Plane<T> samples_;
};

}  // namespace segdepth::samples
