// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/tile_writer.h"

#include "base/bands.h"
#include "image/depth_image.h"
#include "image/image.h"
#include "render/synthesis/antialiasing.h"

namespace segdepth {
namespace {

bool tiles_share_chroma(const Canvas& canvas, const SegdepthImage& image) {
    const auto cuts_blocks = [](int tile, int whole, int shift) { return tile < whole && tile % (1 << shift) != 0; };
    return image.model == SEGDEPTH_MODEL_YUV &&
           (cuts_blocks(canvas.weight.width(), image.width, image.chroma_shift_x) ||
            cuts_blocks(canvas.weight.height(), image.height, image.chroma_shift_y));
}

}  // namespace

SegdepthImage tile_of(const SegdepthImage& image, const OutputTile& tile, int width, int height) {
    SegdepthImage part = image;
    part.width = width;
    part.height = height;
    for (int c = 0; c < component_count(image); ++c) {
        const bool chroma = c > 0 && image.model == SEGDEPTH_MODEL_YUV;
        const std::ptrdiff_t x = tile.column * width >> (chroma ? image.chroma_shift_x : 0);
        const std::ptrdiff_t y = tile.row * height >> (chroma ? image.chroma_shift_y : 0);
        part.components[c].data += y * image.components[c].stride + x * image.components[c].step;
    }
    return part;
}

void TileWriter::write_colour(const Canvas& canvas, const WarpSource& nearest, const OutputTile& tile,
                              const SegdepthImage& image, ThreadPool& pool) {
    const int width = canvas.weight.width();
    const int height = canvas.weight.height();
    if (tiles_share_chroma(canvas, image)) {
        for (Plane<float>& plane : whole_) plane.resize(image.width, image.height);
        for_each_band(pool, height, [&](int top, int bottom) {
            for (int y = top; y < bottom; ++y) {
                const auto start = [&](int c) { return &whole_[c](tile.column * width, tile.row * height + y); };
                soften_outlines(canvas, y, nearest, {start(0), start(1), start(2)});
            }
        });
        return;
    }
    const SegdepthImage part = tile_of(image, tile, width, height);
    for_each_band(pool, height, [&](int top, int bottom) {
        ColourWriter writer(part);
        Plane<float> storage(width, 3);
        const ColourRow row{storage.row(0), storage.row(1), storage.row(2)};
        for (int y = top; y < bottom; ++y) {
            soften_outlines(canvas, y, nearest, row);
            writer.write(y, row);
        }
    });
}

void TileWriter::finish_colour(const Canvas& canvas, const SegdepthImage& image, ThreadPool& pool) {
    if (!tiles_share_chroma(canvas, image)) return;
    for_each_band(pool, image.height, [&](int top, int bottom) {
        ColourWriter writer(image);
        for (int y = top; y < bottom; ++y) writer.write(y, {whole_[0].row(y), whole_[1].row(y), whole_[2].row(y)});
    });
}

void TileWriter::write_mask(const Canvas& canvas, const OutputTile& tile, const SegdepthImage& image) {
    const int full_scale = image.is_float ? 0 : (1 << image.bit_depth) - 1;
    mask_.resize(canvas.weight.width(), canvas.weight.height());
    for (std::size_t i = 0; i < mask_.area(); ++i) mask_[i] = canvas.weight[i] < kLeastSeenWeight ? full_scale : 0;
    export_depth(mask_.view(), tile_of(image, tile, mask_.width(), mask_.height()));
}

}  // namespace segdepth
