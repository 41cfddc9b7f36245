// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/image.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <string>

#include "base/error.h"
#include "base/half_float.h"
#include "image/map_row.h"

namespace segdepth {
namespace {

constexpr int kMaxImageSide = 65535;

int sample_bytes(const SegdepthImage& image) { return (image.bit_depth + 7) / 8; }

bool is_native(const SegdepthImage& image) {
    return (image.big_endian != 0) == (std::endian::native == std::endian::big);
}

std::uint8_t swapped(std::uint8_t word) { return word; }
std::uint16_t swapped(std::uint16_t word) { return word << 8 | word >> 8; }
std::uint32_t swapped(std::uint32_t word) { return __builtin_bswap32(word); }

template <class Word, class T, class Convert>
void read_words(const SegdepthImage& image, int component, int y, T* row, Convert convert) {
    const SegdepthComponent& layout = image.components[component];
    const auto read = [&](auto map) {
        map_row<Word, T>(layout.data + y * layout.stride, layout.step, row, sizeof(T),
                         component_width(image, component), map);
    };
    if (is_native(image)) {
        read(convert);
    } else {
        read([=](Word word) { return convert(swapped(word)); });
    }
}

template <class Word, class T, class Convert>
void write_words(const SegdepthImage& image, int component, int y, const T* row, Convert convert) {
    const SegdepthComponent& layout = image.components[component];
    const auto write = [&](auto map) {
        map_row<T, Word>(row, sizeof(T), layout.data + y * layout.stride, layout.step,
                         component_width(image, component), map);
    };
    if (is_native(image)) {
        write(convert);
    } else {
        write([=](T value) { return swapped(static_cast<Word>(convert(value))); });
    }
}

bool is_plain_16_bit(const SegdepthImage& image, int component) {
    return sample_bytes(image) == 2 && image.components[component].step == 2 && image.shift == 0 && is_native(image);
}

void require(bool holds, const char* what) {
    if (!holds) throw Error(Fault::invalid_argument, std::string("unusable image: ") + what);
}

}  // namespace

void check_image(const SegdepthImage& image) {
    require(std::ranges::count(image.reserved, 0) == std::ssize(image.reserved), "its reserved words are not zero");
    require(image.width > 0 && image.height > 0 && image.width <= kMaxImageSide && image.height <= kMaxImageSide,
            "width and height must be 1 to 65535");
    require(static_cast<unsigned>(image.model) <= SEGDEPTH_MODEL_PALETTE, "unknown colour model");
    if (image.is_float) {
        require(image.bit_depth == 16 || image.bit_depth == 32, "floats must have 16 or 32 bits");
    } else {
        require(image.bit_depth >= 8 && image.bit_depth <= 16, "integer samples must have 8 to 16 bits");
    }
    require(image.shift >= 0 && image.shift <= 8 * sample_bytes(image) - image.bit_depth, "the shift is too large");
    require(static_cast<unsigned>(image.chroma_shift_x) <= 2 && static_cast<unsigned>(image.chroma_shift_y) <= 2,
            "chroma shifts must be 0 to 2");
    require(image.model != SEGDEPTH_MODEL_PALETTE || (image.palette && image.bit_depth == 8),
            "a palette image needs its palette and 8-bit indices");
    for (int i = 0; i < component_count(image); ++i) {
        require(image.components[i].data && std::llabs(image.components[i].step) >= sample_bytes(image),
                "a component lacks its data or its step");
    }
}

int component_count(const SegdepthImage& image) {
    return image.model == SEGDEPTH_MODEL_YUV || image.model == SEGDEPTH_MODEL_RGB ? 3 : 1;
}

int component_width(const SegdepthImage& image, int component) {
    return component && image.model == SEGDEPTH_MODEL_YUV ? -(-image.width >> image.chroma_shift_x) : image.width;
}

int component_height(const SegdepthImage& image, int component) {
    return component && image.model == SEGDEPTH_MODEL_YUV ? -(-image.height >> image.chroma_shift_y) : image.height;
}

void read_row(const SegdepthImage& image, int component, int y, std::uint16_t* row) {
    const SegdepthComponent& layout = image.components[component];
    if (is_plain_16_bit(image, component)) {
        std::memcpy(row, layout.data + y * layout.stride, sizeof *row * component_width(image, component));
    } else if (sample_bytes(image) == 1) {
        read_words<std::uint8_t>(image, component, y, row, [](std::uint8_t word) { return word; });
    } else {
        read_words<std::uint16_t>(image, component, y, row, [shift = image.shift](int word) { return word >> shift; });
    }
}

void read_row(const SegdepthImage& image, int component, int y, float* row) {
    if (image.bit_depth == 16) {
        read_words<std::uint16_t>(image, component, y, row, from_half);
    } else {
        read_words<std::uint32_t>(image, component, y, row, [](auto word) { return std::bit_cast<float>(word); });
    }
}

void write_row(const SegdepthImage& image, int component, int y, const std::uint16_t* row) {
    const SegdepthComponent& layout = image.components[component];
    if (is_plain_16_bit(image, component)) {
        std::memcpy(layout.data + y * layout.stride, row, sizeof *row * component_width(image, component));
    } else if (sample_bytes(image) == 1) {
        write_words<std::uint8_t>(image, component, y, row, [](std::uint16_t value) { return value; });
    } else {
        write_words<std::uint16_t>(image, component, y, row, [shift = image.shift](int word) { return word << shift; });
    }
}

void write_row(const SegdepthImage& image, int component, int y, const float* row) {
    if (image.bit_depth == 16) {
        write_words<std::uint16_t>(image, component, y, row, to_half);
    } else {
        write_words<std::uint32_t>(image, component, y, row, [](float v) { return std::bit_cast<std::uint32_t>(v); });
    }
}

}  // namespace segdepth
