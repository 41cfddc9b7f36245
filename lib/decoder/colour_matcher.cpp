// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/colour_matcher.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>
#include <utility>

#include "format/packet/crc.h"
#include "image/colour_image.h"
#include "image/image.h"

namespace segdepth {
namespace {

// An orientation is a set of these steps, which give every turn by right angles and its mirror image.
constexpr int kMirror = 1;
constexpr int kFlip = 2;
constexpr int kTranspose = 4;
constexpr int kOrientations = 8;

// Strides become steps, which have narrower limits.
bool can_transpose(const SegdepthImage& image) {
    return std::all_of(image.components, image.components + component_count(image), [&](const SegdepthComponent& c) {
        return std::abs(c.stride) >= (image.bit_depth + 7) / 8 && std::abs(c.stride) <= std::numeric_limits<int>::max();
    });
}

// Describes the same memory in another order.
SegdepthImage oriented(SegdepthImage image, int orientation) {
    check_image(image);
    for (int i = 0; i < component_count(image); ++i) {
        SegdepthComponent& component = image.components[i];
        std::ptrdiff_t step = component.step;
        if (orientation & kMirror) {
            component.data += (component_width(image, i) - 1) * step;
            step = -step;
        }
        if (orientation & kFlip) {
            component.data += (component_height(image, i) - 1) * component.stride;
            component.stride = -component.stride;
        }
        if (orientation & kTranspose) std::swap(step, component.stride);
        component.step = static_cast<int>(step);
    }
    if (orientation & kTranspose) {
        std::swap(image.width, image.height);
        std::swap(image.chroma_shift_x, image.chroma_shift_y);
    }
    return image;
}

}  // namespace

bool ColourMatcher::match(std::span<const SegdepthImage> images, const PictureFormat& format, const Packet& packet,
                          ThreadPool& pool) {
    // Colour that is simply wrong fails in every picture, so the search is repeated ever more rarely.
    const int tries = std::has_single_bit(++misses_) ? kOrientations : 1;
    pictures_.resize(images.size());
    for (int attempt = 0; attempt < tries; ++attempt) {
        const int orientation = (orientation_ + attempt) % kOrientations;
        if ((orientation & kTranspose) && !std::ranges::all_of(images, can_transpose)) continue;
        pool.run(static_cast<int>(images.size()), [&](int view) {
            import_colour(oriented(images[view], orientation), format.width, format.height, pictures_[view]);
        });
        if ((crc_of(pictures_) & packet.colour_crc_mask()) == packet.colour_crc) {
            orientation_ = orientation;
            misses_ = 0;
            return true;
        }
    }
    return false;
}

}  // namespace segdepth
