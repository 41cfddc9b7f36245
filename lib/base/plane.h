// SPDX-License-Identifier: LGPL-2.1-or-later
// Two-dimensional arrays: Plane owns its samples, View borrows them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

namespace segdepth {

template <class T>
struct View {
    T* data = nullptr;
    int width = 0;
    int height = 0;
    std::ptrdiff_t stride = 0;  // in elements

    [[nodiscard]] bool empty() const { return data == nullptr; }
    [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(width) * height; }
    [[nodiscard]] bool contains(int x, int y) const { return x >= 0 && y >= 0 && x < width && y < height; }
    [[nodiscard]] T* row(int y) const { return data + y * stride; }
    T& operator()(int x, int y) const { return row(y)[x]; }
    [[nodiscard]] T& clamped(int x, int y) const {
        return row(std::clamp(y, 0, height - 1))[std::clamp(x, 0, width - 1)];
    }
    // A band of an empty view is empty, so optional planes can be sliced without a test.
    [[nodiscard]] View rows(int top, int count) const {
        return empty() ? View{} : View{row(top), width, count, stride};
    }
    operator View<const T>() const { return {data, width, height, stride}; }  // NOLINT(*-explicit-*)
};

// Rows are contiguous: the stride is the width.
template <class T>
class Plane {
public:
    Plane() = default;
    Plane(int width, int height, T value = T{}) { assign(width, height, value); }

    // Both keep the allocation. After resize() the contents are unspecified.
    void resize(int width, int height) {
        samples_.resize(static_cast<std::size_t>(width) * height);
        width_ = width;
        height_ = height;
    }
    void assign(int width, int height, T value) {
        samples_.assign(static_cast<std::size_t>(width) * height, value);
        width_ = width;
        height_ = height;
    }

    [[nodiscard]] int width() const { return width_; }
    [[nodiscard]] int height() const { return height_; }
    [[nodiscard]] std::size_t area() const { return samples_.size(); }
    [[nodiscard]] bool empty() const { return samples_.empty(); }
    [[nodiscard]] bool contains(int x, int y) const { return x >= 0 && y >= 0 && x < width_ && y < height_; }
    [[nodiscard]] T* data() { return samples_.data(); }
    [[nodiscard]] const T* data() const { return samples_.data(); }
    [[nodiscard]] T* row(int y) { return data() + static_cast<std::ptrdiff_t>(y) * width_; }
    [[nodiscard]] const T* row(int y) const { return data() + static_cast<std::ptrdiff_t>(y) * width_; }
    T& operator()(int x, int y) { return row(y)[x]; }
    const T& operator()(int x, int y) const { return row(y)[x]; }
    T& operator[](std::size_t index) { return samples_[index]; }
    const T& operator[](std::size_t index) const { return samples_[index]; }
    [[nodiscard]] View<T> view() { return {empty() ? nullptr : data(), width_, height_, width_}; }
    [[nodiscard]] View<const T> view() const { return {empty() ? nullptr : data(), width_, height_, width_}; }
    bool operator==(const Plane&) const = default;

private:
    std::vector<T> samples_;
    int width_ = 0;
    int height_ = 0;
};

template <class T>
void copy(std::type_identity_t<View<const T>> from, View<T> to) {
    for (int y = 0; y < from.height; ++y) std::copy_n(from.row(y), from.width, to.row(y));
}

// Depth of every bit depth is held as 16-bit samples.
using Sample = std::uint16_t;
using DepthPlane = Plane<Sample>;
using DepthView = View<const Sample>;

}  // namespace segdepth
