// SPDX-License-Identifier: LGPL-2.1-or-later
// A plane of real numbers, in which format 2 predicts and refines pictures.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <new>
#include <vector>

#include "base/box.h"
#include "base/plane.h"

namespace segdepth {

// A vector that straddles two cache lines is read and written at half the speed.
template <class T>
struct VectorAllocator {
    using value_type = T;
    static constexpr std::align_val_t kAlignment{32};

    VectorAllocator() = default;
    template <class Other>
    explicit VectorAllocator(const VectorAllocator<Other>& /*other*/) {}
    T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), kAlignment)); }
    void deallocate(T* memory, std::size_t /*count*/) { ::operator delete(memory, kAlignment); }
    bool operator==(const VectorAllocator&) const = default;
};

// A margin surrounds it, so that a kernel may read whole vectors and an atom's taps may overhang. The margin starts as
// zeros. Of that beside a row, 8 columns on the left and 16 on the right belong to no other row.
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
    [[nodiscard]] View<float> view() { return {row(0), width_, height_, stride_}; }
    [[nodiscard]] View<const float> view() const { return {row(0), width_, height_, stride_}; }

    // Each fills the row's own part of the margin.
    void repeat_ends(int y) { fill_margin(row(y), row(y)[0], row(y)[width_ - 1]); }
    void clear_ends(int y) { fill_margin(row(y), 0, 0); }

private:
    void fill_margin(float* first, float left, float right) const {
        std::fill_n(first - 8, 8, left);
        std::fill_n(first + width_, 16, right);
    }

    std::vector<float, VectorAllocator<float>> values_;
    std::ptrdiff_t stride_ = 0;
    int width_ = 0;
    int height_ = 0;
};

// A long sum runs in eight lanes on every processor, which end in this order.
inline float sum_of(const std::array<float, 8>& lanes) {
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) + ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

inline Box box_of(const Field& field) { return {0, 0, field.width(), field.height()}; }

}  // namespace segdepth
