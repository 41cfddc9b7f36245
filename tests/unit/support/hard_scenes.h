// SPDX-License-Identifier: LGPL-2.1-or-later
// Depth that strains an encoder: slopes over the whole range, thin lines, extremes, large and changing sets of values.
// Bytes choose everything, so that a fuzzer can steer what a seeded test leaves to chance.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <vector>

#include "base/bytes.h"
#include "base/plane.h"
#include "support/synthetic.h"

namespace segdepth::test {

// Takes choices from bytes while they last, and then from a seeded generator.
class Chooser {
public:
    Chooser(ByteSpan bytes, std::uint64_t seed) : bytes_(bytes), random_(seed) {}

    // Both ends are included.
    int between(int low, int high) {
        const int size = high - low < 256 ? 1 : 3;
        if (bytes_.remaining() < static_cast<std::size_t>(size)) return random_.between(low, high);
        return low + static_cast<int>(bytes_.little_endian(size) % (high - low + 1));
    }
    bool one_in(int count) { return between(1, count) == count; }
    template <class T>
    T among(std::initializer_list<T> values) {
        return values.begin()[between(0, static_cast<int>(values.size()) - 1)];
    }

private:
    ByteReader bytes_;
    Random random_;
};

class HardScene {
public:
    // `hole` is the value of "no reading", or negative.
    HardScene(Chooser& choose, int width, int height, int top, int hole)
        : width_(width), height_(height), top_(top), hole_(hole) {
        boxes_.resize(choose.between(1, 9));
        for (Box& box : boxes_) box = any_box(choose);
        boxes_[0].width = boxes_[0].height = kEverywhere;
    }

    // Moves on by one picture.
    void change(Chooser& choose) {
        Box& box = boxes_[choose.between(0, static_cast<int>(boxes_.size()) - 1)];
        switch (choose.between(0, 4)) {
            case 0:
                break;
            case 1:
                box.level = any_level(choose);
                break;
            case 2:
                boxes_.push_back(any_box(choose));
                break;
            case 3:
                spacing_ = choose.among({1, 2, 7, 257});
                break;
            default:
                shift_ += choose.between(-3, 3);
        }
    }

    [[nodiscard]] DepthPlane depth() const {
        DepthPlane depth(width_, height_);
        Random random(shift_ + boxes_.size());
        for (int y = 0; y < height_; ++y) {
            for (int x = 0; x < width_; ++x) {
                const Box& box = boxes_[box_at(x, y)];
                const int slope = (box.rise_x * (x - shift_ - box.x)) / width_ + (box.rise_y * (y - box.y)) / height_;
                const int value = std::clamp(box.level + slope + random.between(-box.noise, box.noise), 0, top_);
                depth(x, y) = static_cast<Sample>(box.is_hole ? hole_ : value / spacing_ * spacing_);
            }
        }
        return depth;
    }

    // Its edges are those of the depth, but for boxes that share a shade.
    [[nodiscard]] Plane<std::uint8_t> colour() const {
        Plane<std::uint8_t> colour(width_, height_);
        for (int y = 0; y < height_; ++y) {
            for (int x = 0; x < width_; ++x) colour(x, y) = static_cast<std::uint8_t>(box_at(x, y) % 5 * 60 + x % 3);
        }
        return colour;
    }

private:
    static constexpr int kEverywhere = 1 << 20;

    struct Box {
        int x, y, width, height;    // about its centre
        int lean;                   // columns for each row
        int level, rise_x, rise_y;  // the rises are across the whole picture
        int noise;
        bool is_hole;
    };

    [[nodiscard]] int any_level(Chooser& choose) const {
        return choose.among(
            {0, 1, top_ - 1, top_, std::max(hole_, 0) + 1, choose.between(0, top_), choose.between(0, top_)});
    }
    [[nodiscard]] Box any_box(Chooser& choose) const {
        const auto side = [&](int whole) { return choose.among({1, 2, choose.between(1, whole), 2 * whole}); };
        const auto rise = [&] { return choose.among({0, 3, -40, top_, -top_, choose.between(-top_, top_)}); };
        return {.x = choose.between(0, width_ - 1),
                .y = choose.between(0, height_ - 1),
                .width = side(width_),
                .height = side(height_),
                .lean = choose.among({0, 0, 1, -1}),
                .level = any_level(choose),
                .rise_x = rise(),
                .rise_y = rise(),
                .noise = choose.among({0, 0, 0, 0, 1, 1, 9, top_}),
                .is_hole = choose.one_in(6) && hole_ >= 0};
    }
    [[nodiscard]] int box_at(int x, int y) const {
        int index = static_cast<int>(boxes_.size()) - 1;
        for (; index > 0; --index) {
            const Box& box = boxes_[index];
            const int column = x - shift_ - box.x - box.lean * (y - box.y) + box.width / 2;
            const int row = y - box.y + box.height / 2;
            if (column >= 0 && column < box.width && row >= 0 && row < box.height) break;
        }
        return index;
    }

    int width_, height_, top_, hole_;
    std::vector<Box> boxes_;  // from back to front
    int shift_ = 0;
    int spacing_ = 1;  // between the values in use
};

}  // namespace segdepth::test
