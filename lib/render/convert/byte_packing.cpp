// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/convert/byte_packing.h"

#include <bit>
#include <cstdint>

#include "image/image.h"

namespace segdepth {
namespace {

constexpr std::string_view kFloatPrefix = "float_";

// Picture optimisers turn RGB into grey or a palette where that loses nothing, so those stand for the same colours.
const SegdepthComponent& component_of(const SegdepthDepthMap& map, char channel) {
    if (channel == 'a' && map.image.model != SEGDEPTH_MODEL_PALETTE) return map.alpha;
    if (map.image.model != SEGDEPTH_MODEL_RGB) return map.image.components[0];
    return map.image.components[channel == 'g' ? 1 : channel == 'b' ? 2 : 0];
}

std::uint8_t& byte_at(const SegdepthComponent& component, int x, int y) {
    return component.data[y * component.stride + std::ptrdiff_t{x} * component.step];
}

int palette_shift(char channel) {
    return channel == 'y' ? 0 : 8 * static_cast<int>(std::string_view("bgra").find(channel));
}

}  // namespace

BytePacking::BytePacking(std::string_view order, std::string_view option) : is_float_(order.starts_with(kFloatPrefix)) {
    channels_ = order.substr(is_float_ ? kFloatPrefix.size() : 0);
    const bool known = channels_.find_first_not_of(uses('y') ? "ya" : "rgba") == std::string::npos;
    const bool repeats = std::ranges::any_of(channels_, [&](char c) { return std::ranges::count(channels_, c) > 1; });
    if (!known || repeats || channels_.size() < (is_float_ ? 4U : 2U)) {
        throw Error(Fault::invalid_argument,
                    std::string(option) +
                        " names the channels from the highest byte to the lowest, each once: two to " +
                        "four of r, g, b and a; ya or ay for grey and alpha; or float_ and all four. '" +
                        std::string(order) + "' is none of these");
    }
}

void BytePacking::check(const SegdepthDepthMap& packed) const {
    const SegdepthImage& image = packed.image;
    check_image(image);
    if (image.bit_depth != 8 || image.model == SEGDEPTH_MODEL_YUV) {
        throw Error(Fault::invalid_argument,
                    "packed depth needs the original picture in 8-bit RGB or grey; this one is YUV or has more bits");
    }
    if (uses('a') && image.model != SEGDEPTH_MODEL_PALETTE && !(packed.alpha.data && packed.alpha.step > 0)) {
        throw Error(Fault::invalid_argument, "the order " + channels_ + " needs alpha, which this picture lacks");
    }
}

void BytePacking::unpack(const SegdepthDepthMap& packed, Plane<float>& values) const {
    check(packed);
    const SegdepthImage& image = packed.image;
    const bool indexed = image.model == SEGDEPTH_MODEL_PALETTE;
    values.resize(image.width, image.height);
    std::vector<std::uint32_t> words(image.width);
    const auto append = [&](char channel, int y) {
        const SegdepthComponent& component = component_of(packed, channel);
        const int shift = palette_shift(channel);
        for (int x = 0; x < image.width; ++x) {
            const std::uint8_t byte = byte_at(component, x, y);
            words[x] = words[x] << 8 | (indexed ? image.palette[byte] >> shift & 255 : byte);
        }
    };
    for (int y = 0; y < image.height; ++y) {
        if (uses('y')) {
            std::ranges::fill(words, 0);
            for (const char channel : {'r', 'g', 'b'}) append(channel, y);
            if (std::ranges::any_of(words, [](std::uint32_t rgb) { return rgb != (rgb & 255) * 0x010101U; })) {
                throw Error(Fault::invalid_argument, "the order " + channels_ +
                                                         " is for grey pictures, and this one has colour; name its "
                                                         "channels with r, g and b");
            }
        }
        std::ranges::fill(words, 0);
        for (const char channel : channels_) append(channel, y);
        std::ranges::transform(words, values.row(y), [&](std::uint32_t word) {
            return is_float_ ? std::bit_cast<float>(word) : static_cast<float>(word);
        });
    }
}

void BytePacking::pack_row(std::span<const double> values, int y, const SegdepthDepthMap& packed) const {
    check(packed);
    for (const char channel : std::string_view(uses('y') ? "ya" : "rgba")) {
        if (channel == 'a' && !uses('a')) continue;
        const SegdepthComponent& component = component_of(packed, channel);
        const std::uint32_t mask = uses(channel) ? 255 : 0;
        const std::size_t shift = mask ? 8 * (channels_.size() - 1 - channels_.find(channel)) : 0;
        for (int x = 0; x < packed.image.width; ++x) {
            const auto word = is_float_ ? std::bit_cast<std::uint32_t>(static_cast<float>(values[x]))
                                        : static_cast<std::uint32_t>(values[x]);
            byte_at(component, x, y) = word >> shift & mask;
        }
    }
}

}  // namespace segdepth
