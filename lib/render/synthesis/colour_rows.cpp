#include "render/synthesis/colour_rows.h"

#include "samples/image.h"

namespace segdepth {
namespace {

int shift_x(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_x : 0; }
int shift_y(const SegdepthImage& image) { return image.model == SEGDEPTH_MODEL_YUV ? image.chroma_shift_y : 0; }

}  // namespace

ColourReader::ColourReader(const SegdepthImage& image) : image_(image), components_(image.width, 3) {}

void ColourReader::read(int y, Pixel* pixels) {
    read_row(image_, 0, y, components_.row(0));
    if (chroma_row_ != y >> shift_y(image_)) {
        chroma_row_ = y >> shift_y(image_);
        for (int c = 1; c < component_count(image_); ++c) read_row(image_, c, chroma_row_, components_.row(c));
    }
    const int shift = shift_x(image_);
    for (int x = 0; x < image_.width; ++x) {
        pixels[x] = Pixel{static_cast<float>(components_(x, 0)), static_cast<float>(components_(x >> shift, 1)),
                          static_cast<float>(components_(x >> shift, 2)), 1};
    }
    std::fill_n(pixels - kMargin, kMargin, pixels[0]);
    std::fill_n(pixels + image_.width, kMargin, pixels[image_.width - 1]);
}

ColourWriter::ColourWriter(const SegdepthImage& image)
    : image_(image), components_(image.width, 3), chroma_sums_(image.width) {}

void ColourWriter::write(int y, const Pixel* pixels) {
    const auto most = static_cast<float>((1 << image_.bit_depth) - 1);
    const auto rounded = [most](float value) {
        return static_cast<std::uint16_t>(std::clamp(value, 0.0F, most) + 0.5F);
    };
    for (int x = 0; x < image_.width; ++x) components_(x, 0) = rounded(pixels[x][0]);
    write_row(image_, 0, y, components_.row(0));
    if (component_count(image_) == 1) return;

    const int shift = shift_x(image_);
    for (int x = 0; x < image_.width; ++x) chroma_sums_[x >> shift] += Pixel{0, pixels[x][1], pixels[x][2], 1};
    if ((y + 1) % (1 << shift_y(image_)) != 0 && y + 1 < image_.height) return;
    for (int x = 0; x < component_width(image_, 1); ++x) {
        const Pixel mean = chroma_sums_[x] / chroma_sums_[x][kWeight];
        components_(x, 1) = rounded(mean[1]);
        components_(x, 2) = rounded(mean[2]);
        chroma_sums_[x] = Pixel{};
    }
    for (int c = 1; c < 3; ++c) write_row(image_, c, y >> shift_y(image_), components_.row(c));
}

}  // namespace segdepth
