// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/quadtree/quadtree.h"

#include "format/entropy/check_coded.h"
#include "format/entropy/range_coder.h"
#include "format/papers/quadtree/pyramid.h"
#include "format/predict/multilateral.h"

namespace segdepth::methods {
namespace {

// Paints each block's value, its number, and whether it is small enough to be filtered.
void paint_blocks(const Pyramid& pyramid, int filtered, DepthPlane& flat, LabelPlane& labels,
                  Plane<std::uint8_t>& small) {
    Label next = 0;
    for (int level = 0; level <= pyramid.top(); ++level) {
        const auto& [split, values] = pyramid.levels[level];
        const int power = pyramid.smallest + level;
        for (int y = 0; y < split.height(); ++y) {
            for (int x = 0; x < split.width(); ++x) {
                if (!pyramid.is_node(level, x, y) || split(x, y) != 0) continue;
                const int left = x << power;
                const int count = std::min(1 << power, flat.width() - left);
                for (int row = y << power; row < std::min((y + 1) << power, flat.height()); ++row) {
                    std::fill_n(&flat(left, row), count, static_cast<Sample>(values(x, y)));
                    std::fill_n(&labels(left, row), count, next);
                    std::fill_n(&small(left, row), count, power <= filtered ? 1 : 0);
                }
                ++next;
            }
        }
    }
}

}  // namespace

Bytes QuadtreeHeader::write() const {
    Bytes out;
    for (const int field : {smallest, largest, filtered, radius, sigma_space, sigma_depth, sigma_luma})
        put_varint(out, field);
    check_readable([&] { read(out); });
    return out;
}

QuadtreeHeader QuadtreeHeader::read(ByteSpan bytes) {
    ByteReader reader(bytes);
    QuadtreeHeader header;
    for (int* power : {&header.smallest, &header.largest, &header.filtered}) {
        *power = reader.varint_up_to(kMaxBlockPower, "a block size is out of range");
    }
    check_stream(header.smallest < header.largest, "the smallest block is not below the largest");
    header.radius = reader.varint_up_to(kMaxRefineRadius, "the filter's radius is out of range");
    for (int* sigma : {&header.sigma_space, &header.sigma_depth, &header.sigma_luma}) {
        *sigma = reader.varint_up_to(kMaxSigma * kSigmaParts, "a sigma is out of range");
        check_stream(*sigma > 0, "a sigma is zero");
    }
    return header;
}

LabelPlane decode_quadtree(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth) {
    const QuadtreeHeader header = QuadtreeHeader::read(layer.parameters);
    Pyramid pyramid(depth.width, depth.height, header.smallest, header.largest);
    RangeReader splits(layer.partition);
    code_splits(splits, pyramid);
    RangeReader values(layer.surfaces);
    code_values(values, guidance.format.max_value(), pyramid);
    predict_smallest_blocks(pyramid);

    DepthPlane flat(depth.width, depth.height);
    LabelPlane labels(depth.width, depth.height);
    Plane<std::uint8_t> small(depth.width, depth.height);
    paint_blocks(pyramid, header.filtered, flat, labels, small);

    const MultilateralSettings filter{header.radius, 1.0 * header.sigma_space / kSigmaParts,
                                      1.0 * header.sigma_depth / kSigmaParts, 1.0 * header.sigma_luma / kSigmaParts,
                                      -1};
    for (int view = 0; view < guidance.format.views; ++view) {
        multilateral_filter(guidance.view_of(flat.view(), view), guidance.colour[view].luma().view(),
                            guidance.view_of(small.view(), view), filter, guidance.view_of(depth, view), guidance.pool);
    }
    return labels;
}

}  // namespace segdepth::methods
