#include "render/synthesis/colour_rows.h"

#include "render/kernels.h"
#include "samples/image.h"

namespace segdepth {
namespace {

int shift_x(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_x : 0; }
int shift_y(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_y : 0; }

// Rows hold whole chroma blocks.
int padded_width(const SegdepthImage& image) { return (image.width + 3) / 4 * 4; }

}  // namespace

ColourReader::ColourReader(const SegdepthImage& image)
    : image_(image), components_(padded_width(image), 3), narrow_(padded_width(image)) {}

void ColourReader::read(int y, Pixel* pixels) {
    read_row(image_, 0, y, components_.row(0));
    if (chroma_row_ != y >> shift_y(image_)) {
        chroma_row_ = y >> shift_y(image_);
        for (int c = 1; c < component_count(image_); ++c) {
            read_row(image_, c, chroma_row_, components_.row(c));
            for (int shift = shift_x(image_); shift > 0; --shift) {
                const int count = components_.width() >> shift;
                std::copy_n(components_.row(c), count, narrow_.data());
                double_samples(narrow_.data(), count, components_.row(c));
            }
        }
    }
    interleave_pixels({components_.row(0), components_.row(1), components_.row(2)}, image_.width,
                      reinterpret_cast<float*>(pixels));
    std::fill_n(pixels - kMargin, kMargin, pixels[0]);
    std::fill_n(pixels + image_.width, kMargin, pixels[image_.width - 1]);
}

ColourWriter::ColourWriter(const SegdepthImage& image)
    : image_(image), components_(image.width, 3), chroma_sums_(padded_width(image), 2), samples_(image.width) {}

void ColourWriter::write_component(int component, int y, const float* values, float scale) {
    const auto most = static_cast<float>((1 << image_.bit_depth) - 1);
    round_samples(values, component_width(image_, component), scale, most, samples_.data());
    write_row(image_, component, y, samples_.data());
}

void ColourWriter::write(int y, const Pixel* pixels) {
    split_pixels(reinterpret_cast<const float*>(pixels), image_.width,
                 {components_.row(0), components_.row(1), components_.row(2)});
    write_component(0, y, components_.row(0), 1);
    const int block_rows = 1 << shift_y(image_);
    const int summed_rows = y % block_rows + 1;
    for (int c = 1; c < component_count(image_); ++c) {
        float* const sums = chroma_sums_.row(c - 1);
        if (summed_rows == 1) {
            std::copy_n(components_.row(c), image_.width, sums);
        } else {
            add_row(components_.row(c), image_.width, sums);
        }
        if (summed_rows < block_rows && y + 1 < image_.height) continue;
        std::fill(sums + image_.width, sums + chroma_sums_.width(), sums[image_.width - 1]);
        for (int shift = 1; shift <= shift_x(image_); ++shift) add_pairs(sums, chroma_sums_.width() >> shift);
        write_component(c, y / block_rows, sums, 1 / static_cast<float>(summed_rows << shift_x(image_)));
    }
}

}  // namespace segdepth
