// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/predict/motion.h"

#include "format/regions/surfaces/basis.h"

namespace segdepth {
namespace {

template <class Coder>
Point code_vector(Coder& coder, MotionModels& models, const std::array<Point, 2>& neighbours, Point vector) {
    const auto [left, above] = neighbours;
    if (models.as_left[left == above ? 1 : 0].code(coder, vector == left)) return left;
    if (left != above && models.as_above.code(coder, vector == above)) return above;
    const int x = left.x + models.difference[0].code_signed(coder, vector.x - left.x);
    const int y = left.y + models.difference[1].code_signed(coder, vector.y - left.y);
    check_stream(std::abs(x) <= kMaxVector && std::abs(y) <= kMaxVector, "a motion vector is out of range");
    return {x, y};
}

template <class Coder>
void code_block(Coder& coder, MotionModels& models, MotionField& field, int tier,
                Point at) {  // NOLINT(misc-no-recursion)
    const Box box =
        Box{at.x, at.y, at.x + (1 << tier), at.y + (1 << tier)}.within({0, 0, field.width(), field.height()});
    if (box.empty()) return;
    bool mixed = false;
    for (int y = box.top; !Coder::kReading && y < box.bottom; ++y) {
        for (int x = box.left; x < box.right; ++x) mixed |= field(x, y) != field(at.x, at.y);
    }
    if (tier > 0 && models.split[tier - 1].code(coder, mixed)) {
        for (int i = 0; i < 4; ++i)
            code_block(coder, models, field, tier - 1, at + Point{i % 2 << (tier - 1), i / 2 << (tier - 1)});
        return;
    }
    const Point vector = code_vector(coder, models, neighbours_of(field, at), field(at.x, at.y));
    for (int y = box.top; y < box.bottom; ++y) std::fill_n(&field(box.left, y), box.width(), vector);
}

}  // namespace

template <class Coder>
void code_motion(Coder& coder, MotionModels& models, MotionField& field) {
    constexpr int kLargest = 1 << (kMotionTiers - 1);
    for (int y = 0; y < field.height(); y += kLargest) {
        for (int x = 0; x < field.width(); x += kLargest) code_block(coder, models, field, kMotionTiers - 1, {x, y});
    }
}

template void code_motion(RangeWriter&, MotionModels&, MotionField&);
template void code_motion(RangeReader&, MotionModels&, MotionField&);

void compensate(DepthView previous, int top, const MotionField& field, View<Sample> prediction) {
    for (int y = 0; y < prediction.height; ++y) {
        const Point* vectors = field.row(y / kMotionBlock);
        Sample* row = prediction.row(y);
        for (int block = 0; block < field.width();) {
            const Point vector = vectors[block];
            const int begin = block * kMotionBlock;
            while (block < field.width() && vectors[block] == vector) ++block;
            const int end = std::min(block * kMotionBlock, prediction.width);
            const Sample* source = previous.row(std::clamp(top + y + vector.y, 0, previous.height - 1));
            const int inner_begin = std::clamp(-vector.x, begin, end);
            const int inner_end = std::clamp(previous.width - vector.x, inner_begin, end);
            std::fill(row + begin, row + inner_begin, source[0]);
            if (inner_begin < inner_end)
                std::copy(source + inner_begin + vector.x, source + inner_end + vector.x, row + inner_begin);
            std::fill(row + inner_end, row + end, source[previous.width - 1]);
        }
    }
}

}  // namespace segdepth
