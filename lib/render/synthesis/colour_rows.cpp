// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/colour_rows.h"

#include <span>

#include "image/image.h"
#include "render/depth_kernels.h"
#include "render/synthesis/colour_kernels.h"

namespace segdepth {
namespace {

int shift_x(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_x : 0; }
int shift_y(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_y : 0; }

// Rows hold whole chroma blocks.
int padded_width(const SegdepthImage& image) { return (image.width + 3) / 4 * 4; }

}  // namespace

PackedColour colour_at(const SegdepthImage& image, int x, int y) {
    SegdepthImage column = image;
    column.width = 1;
    PackedColour colour{};
    for (int c = 0; c < component_count(image); ++c) {
        column.components[c].data +=
            static_cast<std::ptrdiff_t>(c == 0 ? x : x >> shift_x(image)) * image.components[c].step;
        std::uint16_t sample = 0;
        read_row(column, c, c == 0 ? y : y >> shift_y(image), &sample);
        colour[c] = sample;
    }
    return colour;
}

const float* BrightnessReader::read(int y) {
    read_row(image_, image_.model == SEGDEPTH_MODEL_RGB ? 1 : 0, y, samples_.data());
    const float scale = 1 / static_cast<float>(1 << (image_.bit_depth - 8));
    std::ranges::transform(samples_, row_.begin(), [scale](int sample) { return static_cast<float>(sample) * scale; });
    return row_.data();
}

ColourReader::ColourReader(const SegdepthImage& image, const Exposure& exposure)
    : image_(image),
      exposure_(exposure),
      components_(image.width + 2 * kMargin, 3),
      samples_(padded_width(image)),
      doubled_(padded_width(image)) {}

void ColourReader::read_component(int component, int y, int shift) {
    read_row(image_, component, y, samples_.data());
    for (; shift > 0; --shift) {
        colour_kernels().double_samples(samples_.data(), padded_width(image_) >> shift, doubled_.data());
        samples_.swap(doubled_);
    }
    float* const row = &components_(kMargin, component);
    depth_kernels().widen_samples(samples_.data(), image_.width, -1, row);
    const float gain = exposure_.gain[component];
    const float offset = exposure_.offset[component];
    if (gain != 1 || offset != 0) {
        for (float& value : std::span(row, image_.width)) value = value * gain + offset;
    }
    std::fill_n(row - kMargin, kMargin, row[0]);
    std::fill_n(row + image_.width, kMargin, row[image_.width - 1]);
}

ColourRow ColourReader::read(int y) {
    read_component(0, y, 0);
    if (chroma_row_ != y >> shift_y(image_)) {
        chroma_row_ = y >> shift_y(image_);
        for (int c = 1; c < component_count(image_); ++c) read_component(c, chroma_row_, shift_x(image_));
    }
    return {&components_(kMargin, 0), &components_(kMargin, 1), &components_(kMargin, 2)};
}

ColourWriter::ColourWriter(const SegdepthImage& image)
    : image_(image), chroma_sums_(padded_width(image), 2), samples_(image.width) {}

void ColourWriter::write_component(int component, int y, const float* values, float scale) {
    const auto most = static_cast<float>((1 << image_.bit_depth) - 1);
    colour_kernels().round_samples(values, component_width(image_, component), scale, most, samples_.data());
    write_row(image_, component, y, samples_.data());
}

void ColourWriter::write(int y, const ColourRow& colour) {
    write_component(0, y, colour[0], 1);
    const int block_rows = 1 << shift_y(image_);
    const int summed_rows = y % block_rows + 1;
    for (int c = 1; c < component_count(image_); ++c) {
        float* const sums = chroma_sums_.row(c - 1);
        if (summed_rows == 1) {
            std::copy_n(colour[c], image_.width, sums);
        } else {
            colour_kernels().add_row(colour[c], image_.width, sums);
        }
        if (summed_rows < block_rows && y + 1 < image_.height) continue;
        std::fill(sums + image_.width, sums + chroma_sums_.width(), sums[image_.width - 1]);
        for (int shift = 1; shift <= shift_x(image_); ++shift)
            colour_kernels().add_pairs(sums, chroma_sums_.width() >> shift);
        write_component(c, y / block_rows, sums, 1 / static_cast<float>(summed_rows << shift_x(image_)));
    }
}

}  // namespace segdepth
