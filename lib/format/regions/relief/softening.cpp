// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/softening.h"

#include <bit>
#include <cmath>

#include "format/regions/relief/window_kernels.h"
#include "format/regions/surfaces/paint_kernels.h"

namespace segdepth {
namespace {

constexpr std::array<int, kSoftnesses> kReach{0, 2, 3, 5, 9, kSofteningReach};
constexpr int kMargin = kSofteningReach + kWindowOverrun;
constexpr int kTile = 16;
constexpr int kLeastStretch = 96;  // moves; a longer stroke is cut into equal stretches of at least this many

// What a crack of height one adds to the pixels around it. Summed along any contour, this is the blurred step less
// the sharp one: the field of a layer of dipoles, screened at the reach.
// Its 2 * reach rows and columns start at -reach from the crack's upper or left vertex, and lie among zeros.
struct Stamp {
    std::vector<float> values;

    float& at(int x, int y) { return values[kWindowOverrun + y * kStampStride + x]; }
    [[nodiscard]] const float* first() const { return &values[kWindowOverrun]; }
};
static_assert(2 * kSofteningReach + kWindowOverrun <= kStampStride);

int whole_vectors(int count) { return (count + kWindowOverrun - 1) / kWindowOverrun * kWindowOverrun; }

const Stamp& stamp_for(int softness, bool vertical) {
    static const auto stamps = [] {
        std::array<std::array<Stamp, 2>, kSoftnesses> table;
        for (int s = 1; s < kSoftnesses; ++s) {
            const int reach = kReach[s];
            for (Stamp& stamp : table[s]) stamp.values.resize(kWindowOverrun + 2 * reach * kStampStride);
            for (int across = -reach; across < reach; ++across) {
                for (int along = 1 - reach; along < reach; ++along) {
                    const double normal = across + 0.5;
                    const double squared = normal * normal + along * along;
                    const double screen = std::max(1 - std::sqrt(squared) / reach, 0.0);
                    const auto value = static_cast<float>(screen * screen * normal / (6.283185307179586 * squared));
                    table[s][0].at(along + reach, across + reach) = value;
                    table[s][1].at(across + reach, along + reach) = value;
                }
            }
        }
        return table;
    }();
    return stamps[softness][vertical ? 1 : 0];
}

}  // namespace

void Softening::measure(const Contours& contours, DepthView painted, double step) {
    stretches_.clear();
    heights_.resize(contours.moves.size());
    for (const Stroke& stroke : contours.strokes) {
        const int pieces = std::max(1, stroke.length / kLeastStretch);
        Point at = stroke.start;
        for (int piece = 0, move = stroke.first; piece < pieces; ++piece) {
            Stretch stretch{at, move, (stroke.first + stroke.length - move) / (pieces - piece), piece > 0, 0};
            int total = 0;
            for (; move < stretch.first + stretch.length; ++move) {
                const int direction = contours.moves[move];
                const Point left = pixel_on_left(at, direction);
                const Point right = pixel_on_right(at, direction);
                const int height = painted(left.x, left.y) - painted(right.x, right.y);
                heights_[move] = static_cast<float>(height);
                total += std::abs(height);
                at = at + kSteps[direction];
            }
            const double relative = std::min(24.0 * total / (stretch.length * step), 256.0);
            stretch.contrast = std::min(static_cast<int>(std::bit_width(static_cast<unsigned>(relative))),
                                        SofteningModels::kContrasts - 1);
            stretches_.push_back(stretch);
        }
    }
}

void Softening::add(const Contours& contours, const Stretch& stretch, int softness, float* buffer,
                    std::ptrdiff_t stride, Point origin) const {
    const int reach = kReach[softness];
    const std::array<const Stamp*, 2> stamps{&stamp_for(softness, false), &stamp_for(softness, true)};
    const WindowKernels& kernels = window_kernels();
    Point at = stretch.start + origin - Point{reach, reach};
    for (int move = stretch.first; move < stretch.first + stretch.length; ++move) {
        const int direction = contours.moves[move];
        const Point next = at + kSteps[direction];
        const Point corner = direction < kWest ? at : next;
        // The upper or left pixel less the other one.
        const float drop = direction == kEast || direction == kNorth ? heights_[move] : -heights_[move];
        // Stamps are widened with zeros to aligned vectors, since a load that straddles two recent stores must wait for
        // the cache.
        float* const first = buffer + corner.y * stride + corner.x;
        const auto lead = static_cast<int>(std::bit_cast<std::uintptr_t>(first) / sizeof(float) % kWindowOverrun);
        if (drop != 0)
            kernels.add_stamp(first - lead, stride, stamps[direction & 1]->first() - lead,
                              whole_vectors(lead + 2 * reach), 2 * reach, drop);
        at = next;
    }
}

Box Softening::reach(const Contours& contours, const Stretch& stretch, int softness) {
    Point at = stretch.start;
    Box box{at.x, at.y, at.x, at.y};
    for (int move = stretch.first; move < stretch.first + stretch.length; ++move) {
        at = at + kSteps[contours.moves[move]];
        box = box.joined({at.x, at.y, at.x, at.y});
    }
    const int reach = kReach[softness];
    return {box.left - reach, box.top - reach, box.right + reach, box.bottom + reach};
}

int Softening::stamp_area(int softness) { return 4 * kReach[softness] * kReach[softness]; }

void Softening::apply(const Contours& contours, std::span<const std::uint8_t> softnesses, int max_value,
                      View<Sample> painted) {
    const int width = whole_vectors(painted.width + 2 * kMargin);
    if (corrections_.width() != width || corrections_.height() != painted.height + 2 * kMargin)
        corrections_.assign(width, painted.height + 2 * kMargin, 0);
    touched_.assign(corrections_.width() / kTile + 2, corrections_.height() / kTile + 1, 0);
    for (std::size_t i = 0; i < stretches_.size(); ++i) {
        if (softnesses[i] == 0) continue;
        add(contours, stretches_[i], softnesses[i], corrections_.data(), corrections_.width(), {kMargin, kMargin});
        const Box box = reach(contours, stretches_[i], softnesses[i]);
        for (int y = (box.top + kMargin) / kTile; y * kTile < box.bottom + kMargin; ++y) {
            for (int x = (box.left + kMargin) / kTile; x * kTile < box.right + kMargin; ++x) touched_(x, y) = 1;
        }
    }
    const PaintKernels& kernels = paint_kernels();
    for (int tile_y = 0; tile_y < touched_.height(); ++tile_y) {
        for (int begin = 0, end = 0; begin < touched_.width(); begin = ++end) {
            while (touched_(end, tile_y) != 0) ++end;  // the last column is never touched
            if (end == begin) continue;
            const Box box = Box{begin * kTile, tile_y * kTile, end * kTile, (tile_y + 1) * kTile}.within(
                {0, 0, corrections_.width(), corrections_.height()});
            const Box inside = box.within({kMargin, kMargin, kMargin + painted.width, kMargin + painted.height});
            for (int y = box.top; y < box.bottom; ++y) {
                float* const row = corrections_.row(y);
                if (y < inside.top || y >= inside.bottom || inside.empty()) {
                    std::fill(row + box.left, row + box.right, 0.0F);
                    continue;
                }
                kernels.take_corrections(row + inside.left, inside.width(), max_value,
                                         &painted(inside.left - kMargin, y - kMargin));
                std::fill(row + box.left, row + inside.left, 0.0F);
                std::fill(row + inside.right, row + box.right, 0.0F);
            }
        }
    }
}

void Softening::soften(const Contours& contours, std::span<const std::uint8_t> softnesses, double step, int max_value,
                       View<Sample> painted) {
    if (softnesses.empty()) return;
    measure(contours, painted, step);
    apply(contours, softnesses, max_value, painted);
}

template <class Coder>
void Softening::code(Coder& coder, const Contours& contours, double step, int max_value, SofteningModels& models,
                     std::vector<std::uint8_t>& softnesses, View<Sample> painted) {
    if constexpr (Coder::kReading) softnesses.clear();
    if (contours.strokes.empty() || !models.any.code(coder, !softnesses.empty())) return;
    measure(contours, painted, step);
    check_written<Coder>(softnesses.size() == stretches_.size(), "the softnesses are those of other contours");
    softnesses.resize(stretches_.size());
    int previous = 0;
    for (std::size_t i = 0; i < stretches_.size(); ++i) {
        previous = models.after(previous, stretches_[i]).code(coder, softnesses[i]);
        softnesses[i] = static_cast<std::uint8_t>(previous);
    }
    apply(contours, softnesses, max_value, painted);
}

template void Softening::code(RangeWriter&, const Contours&, double, int, SofteningModels&, std::vector<std::uint8_t>&,
                              View<Sample>);
template void Softening::code(RangeReader&, const Contours&, double, int, SofteningModels&, std::vector<std::uint8_t>&,
                              View<Sample>);

}  // namespace segdepth
