// SPDX-License-Identifier: LGPL-2.1-or-later
// A plane of real numbers, in which format 2 predicts and refines pictures.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "base/box.h"

namespace segdepth {

// Zeros surround it, so that a kernel may read whole vectors and an atom's taps may overhang.
class Field {
public:
    static constexpr int kMargin = 16;  // rows above and below; columns on the left, and 8 more on the right

    // The contents are unspecified afterwards, but for the margin.
    void resize(int width, int height) {
        if (width == width_ && height == height_) return;
        width_ = width;
        height_ = height;
        stride_ = (width + 7) / 8 * 8 + kMargin + 8;  // the left margin of one row is the right margin of another
        values_.assign(static_cast<std::size_t>(stride_) * (height + 2 * kMargin + 1), 0);
    }
    void resize_like(const Field& other) { resize(other.width_, other.height_); }
    void assign(int width, int height, float value) {
        resize(width, height);
        for (int y = 0; y < height; ++y) std::fill_n(row(y), width, value);
    }

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return height_; }
    [[nodiscard]] bool empty() const { return width_ == 0; }
    [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
    [[nodiscard]] float* row(int y) { return values_.data() + (y + kMargin) * stride_ + kMargin; }
    [[nodiscard]] const float* row(int y) const { return values_.data() + (y + kMargin) * stride_ + kMargin; }
    [[nodiscard]] const float* clamped_row(int y) const { return row(std::clamp(y, 0, height_ - 1)); }
    float& operator()(int x, int y) { return row(y)[x]; }
    float operator()(int x, int y) const { return row(y)[x]; }
    [[nodiscard]] float clamped(int x, int y) const { return clamped_row(y)[std::clamp(x, 0, width_ - 1)]; }

private:
    std::vector<float> values_;
    std::ptrdiff_t stride_ = 0;
    int width_ = 0;
    int height_ = 0;
};

inline Box box_of(const Field& field) { return {0, 0, field.width(), field.height()}; }

}  // namespace segdepth
