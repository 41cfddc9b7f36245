// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/quadtree/quadtree_encoder.h"

#include <bit>
#include <numbers>

#include "base/portable_math.h"
#include "format/entropy/range_coder.h"
#include "format/papers/quadtree/pyramid.h"
#include "format/predict/multilateral.h"

namespace segdepth::methods {
namespace {

// The rate that a QP asks of the model. With the paper's b, the threshold doubles every 6 steps, like a quantiser's
// step.
double rate_of(int qp) { return (42 - qp) * std::numbers::ln2 / 72; }

struct BlockRange {
    int least = 65535;
    int most = 0;
    std::int64_t sum = 0;
    std::int64_t count = 0;

    void add(const BlockRange& other) {
        *this = {std::min(least, other.least), std::max(most, other.most), sum + other.sum, count + other.count};
    }
    [[nodiscard]] int mean() const { return static_cast<int>((2 * sum + count) / (2 * count)); }
};

void build(DepthView depth, double threshold, Pyramid& pyramid) {
    Plane<BlockRange> spans;
    for (int level = 1; level <= pyramid.top(); ++level) {
        auto& [split, values] = pyramid.levels[level];
        Plane<BlockRange> wider(split.width(), split.height());
        if (level == 1) {
            const int power = pyramid.smallest + 1;
            for (int y = 0; y < depth.height; ++y) {
                for (int x = 0; x < depth.width; ++x)
                    wider(x >> power, y >> power).add({depth(x, y), depth(x, y), depth(x, y), 1});
            }
        }
        for (int y = 0; y < spans.height(); ++y) {
            for (int x = 0; x < spans.width(); ++x) wider(x / 2, y / 2).add(spans(x, y));
        }
        spans = std::move(wider);
        for (int y = 0; y < spans.height(); ++y) {
            for (int x = 0; x < spans.width(); ++x) {
                const BlockRange& span = spans(x, y);
                split(x, y) = span.most - span.least > threshold ? 1 : 0;
                values(x, y) =
                    split(x, y) != 0 && level > 1 ? diagonal_mean(pyramid.levels[level - 1].values, x, y) : span.mean();
            }
        }
    }
}

int count_blocks(const Pyramid& pyramid) {
    int blocks = 0;
    for (int level = 0; level <= pyramid.top(); ++level) {
        const Plane<std::uint8_t>& split = pyramid.levels[level].split;
        for (int y = 0; y < split.height(); ++y) {
            for (int x = 0; x < split.width(); ++x) blocks += pyramid.is_node(level, x, y) && split(x, y) == 0 ? 1 : 0;
        }
    }
    return blocks;
}

QuadtreeHeader read_header(Parameters& parameters) {
    const auto power = [&](const char* key, int usual) {
        return std::countr_zero(
            static_cast<unsigned>(parameters.power_of_two(key, 1, 1 << kMaxBlockPower).value_or(usual)));
    };
    const auto sigma = [&](const char* key, double usual) {
        return static_cast<int>(parameters.real(key, 1.0 / kSigmaParts, kMaxSigma).value_or(usual) * kSigmaParts + 0.5);
    };
    const MultilateralSettings paper;
    const QuadtreeHeader header{power("min_block", 1),
                                power("max_block", 1 << kMaxBlockPower),
                                power("filter_block", 4),
                                parameters.whole("radius", 0, kMaxRefineRadius).value_or(paper.radius),
                                sigma("sigma_space", paper.sigma_space),
                                sigma("sigma_depth", paper.sigma_depth),
                                sigma("sigma_luma", paper.sigma_luma)};
    if (header.smallest >= header.largest) parameters.refuse("min_block must be below max_block");
    return header;
}

}  // namespace

QuadtreeEncoder::QuadtreeEncoder(Parameters& parameters)
    : header_(read_header(parameters)),
      threshold_(parameters.real("threshold", 0, 65535)),
      rate_(parameters.real("rate", 0, 8)),
      a_(parameters.real("a", 0, 65535).value_or(30)),
      b_(parameters.real("b", -64, 0).value_or(-12)) {
    for (const char* key : {"rate", "a", "b"}) parameters.exclude("threshold", key);
}

double QuadtreeEncoder::threshold(int qp) const {
    return threshold_.value_or(a_ * portable_exp2(b_ * rate_.value_or(rate_of(qp)) * std::numbers::log2e));
}

MethodLayer QuadtreeEncoder::operator()(const Guidance& guidance, const Original& original) const {
    Pyramid pyramid(original.depth.width, original.depth.height, header_.smallest, header_.largest);
    build(original.depth, threshold(original.qp), pyramid);
    RangeWriter splits;
    code_splits(splits, pyramid);
    RangeWriter values;
    code_values(values, guidance.format.max_value(), pyramid);

    MethodLayer layer;
    layer.regions = count_blocks(pyramid);
    layer.parameters = header_.write();
    layer.partition = splits.finish();
    layer.surfaces = values.finish();
    return layer;
}

}  // namespace segdepth::methods
