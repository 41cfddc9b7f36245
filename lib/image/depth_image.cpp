// SPDX-License-Identifier: LGPL-2.1-or-later
#include "image/depth_image.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <string>
#include <vector>

#include "base/error.h"
#include "image/image.h"

namespace segdepth {
namespace {

template <class T>
void check_pair(const SegdepthImage& image, View<T> plane) {
    check_image(image);
    if (image.width != plane.width || image.height != plane.height) {
        throw Error(Fault::invalid_argument, "the depth picture is " + std::to_string(image.width) + "x" +
                                                 std::to_string(image.height) + ", not " + std::to_string(plane.width) +
                                                 "x" + std::to_string(plane.height));
    }
    if ((image.is_float != 0) != std::is_floating_point_v<T>) {
        throw Error(Fault::invalid_argument, "float and integer depth cannot be mixed");
    }
}

[[noreturn]] void refuse_colour(const std::string& cause) {
    throw Error(Fault::invalid_argument, "this is a colour or colour-mapped picture, not depth: " + cause);
}

[[noreturn]] void refuse_pixel(int x, int y) {
    refuse_colour("red, green and blue differ at " + std::to_string(x) + "," + std::to_string(y) +
                  ". If its bytes are parts of one number (packed depth), unpack it first: in FFmpeg put "
                  "depthconvert=unpack=ORDER before it, such as unpack=bgr for CARLA or unpack=float_argb for "
                  "TartanAir. If it is a colour map, use the original depth");
}

bool same(Sample a, Sample b) { return a == b; }
bool same(float a, float b) { return a == b || (!std::isfinite(a) && !std::isfinite(b)); }

template <class T>
void read_grey(const SegdepthImage& image, View<T> plane) {
    for (int y = 0; y < plane.height; ++y) read_row(image, 0, y, plane.row(y));
    if (image.model != SEGDEPTH_MODEL_RGB) return;
    std::vector<T> other(plane.width);
    for (int y = 0; y < plane.height; ++y) {
        for (int component = 1; component < 3; ++component) {
            read_row(image, component, y, other.data());
            for (int x = 0; x < plane.width; ++x) {
                if (!same(plane(x, y), other[x])) refuse_pixel(x, y);
            }
        }
    }
}

void apply_palette(const std::uint32_t* palette, View<Sample> samples) {
    for (int y = 0; y < samples.height; ++y) {
        for (int x = 0; x < samples.width; ++x) {
            const std::uint32_t colour = palette[samples(x, y)] & 0xffffffU;
            if (colour != (colour & 255) * 0x010101U) refuse_pixel(x, y);
            samples(x, y) = colour & 255;
        }
    }
}

// Depth files fill their chroma with any constant, and a lossy codec may have disturbed it a little.
void check_flat_chroma(const SegdepthImage& image) {
    std::vector<Sample> row(component_width(image, 1));
    for (int component = 1; component < 3; ++component) {
        Sample least = 0xffff;
        Sample most = 0;
        for (int y = 0; y < component_height(image, component); ++y) {
            read_row(image, component, y, row.data());
            for (const Sample value : row) {
                least = std::min(least, value);
                most = std::max(most, value);
            }
        }
        if (most - least > 1 << (image.bit_depth - 3)) {
            refuse_colour("its chroma is not flat. If its luma really is depth, put extractplanes=y before it");
        }
    }
}

void check_range(DepthView samples, int bit_depth) {
    if (bit_depth == 8 || bit_depth == 16) return;
    Sample most = 0;
    for (int y = 0; y < samples.height; ++y) {
        for (int x = 0; x < samples.width; ++x) most = std::max(most, samples(x, y));
    }
    if (most >> bit_depth) {
        throw Error(Fault::invalid_argument, "the value " + std::to_string(most) + " does not fit the picture's " +
                                                 std::to_string(bit_depth) + " bits; read the input as gray16");
    }
}

template <class T>
void write_grey(View<const T> plane, const SegdepthImage& image, T neutral) {
    const int channels = image.model == SEGDEPTH_MODEL_RGB ? 3 : 1;
    for (int component = 0; component < channels; ++component) {
        for (int y = 0; y < plane.height; ++y) write_row(image, component, y, plane.row(y));
    }
    if (image.model != SEGDEPTH_MODEL_YUV) return;
    const std::vector<T> flat(plane.width, neutral);
    for (int component = 1; component < 3; ++component) {
        for (int y = 0; y < component_height(image, component); ++y) write_row(image, component, y, flat.data());
    }
}

}  // namespace

void import_depth(const SegdepthImage& image, View<Sample> samples) {
    check_pair(image, samples);
    if (image.model == SEGDEPTH_MODEL_YUV) check_flat_chroma(image);
    read_grey(image, samples);
    if (image.model == SEGDEPTH_MODEL_PALETTE) apply_palette(image.palette, samples);
    check_range(samples, image.bit_depth);
}

void import_depth(const SegdepthImage& image, View<float> values) {
    check_pair(image, values);
    read_grey(image, values);
}

void import_float_bits(const SegdepthImage& image, View<std::uint32_t> bits) {
    Plane<float> values(bits.width, bits.height);
    import_depth(image, values.view());
    for (int y = 0; y < bits.height; ++y) std::memcpy(bits.row(y), values.row(y), sizeof(float) * bits.width);
}

DepthView borrow_depth(const SegdepthImage& image, DepthPlane& storage) {
    check_image(image);
    const SegdepthComponent& grey = image.components[0];
    const bool native = (image.big_endian != 0) == (std::endian::native == std::endian::big);
    const bool aligned = reinterpret_cast<std::uintptr_t>(grey.data) % 2 == 0 && grey.stride % 2 == 0;
    if (image.model == SEGDEPTH_MODEL_GREY && image.bit_depth == 16 && !image.is_float && grey.step == 2 && native &&
        aligned) {
        return {reinterpret_cast<const Sample*>(grey.data), image.width, image.height, grey.stride / 2};
    }
    storage.resize(image.width, image.height);
    import_depth(image, storage.view());
    return storage.view();
}

void export_depth(DepthView samples, const SegdepthImage& image) {
    check_pair(image, samples);
    write_grey<Sample>(samples, image, 1 << (image.bit_depth - 1));
    if (image.model == SEGDEPTH_MODEL_PALETTE) {
        for (std::uint32_t grey = 0; grey < 256; ++grey) image.palette[grey] = 0xff000000U | grey * 0x010101U;
    }
}

void export_depth(View<const float> values, const SegdepthImage& image) {
    check_pair(image, values);
    write_grey(values, image, 0.5F);
}

}  // namespace segdepth
