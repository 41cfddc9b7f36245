// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/silhouettes/silhouettes_encoder.h"

#include <algorithm>
#include <limits>

#include "encoder/papers/shared/class_search.h"
#include "encoder/papers/silhouettes/intra_search.h"
#include "encoder/papers/silhouettes/segment_search.h"
#include "format/entropy/range_coder.h"
#include "format/papers/shared/segmentation.h"
#include "format/papers/silhouettes/masks.h"
#include "format/papers/silhouettes/silhouettes.h"
#include "format/regions/surfaces/quantiser.h"

namespace segdepth::methods {
namespace {

// Each pixel holds the mean of its segment.
Plane<int> segment_means(DepthView depth, int segments) {
    const Partition partition = oversegment(depth, segments);
    const std::vector<RegionMean> means = measure_means(partition, depth);
    Plane<int> picture(depth.width, depth.height);
    for (int y = 0; y < depth.height; ++y) {
        for (const Run& run : partition.row(y)) {
            const RegionMean& mean = means[run.region];
            std::fill(picture.row(y) + run.begin, picture.row(y) + run.end,
                      static_cast<int>(mean.sums[0] / mean.area + 0.5));
        }
    }
    return picture;
}

// The layers so far, for one number of objects.
class LayerStack {
public:
    LayerStack(const PictureFormat& format, const Original& original, bool blend)
        : format_(format),
          original_(original),
          blend_(blend),
          sum_(original.depth.width, original.depth.height, 0),
          shown_(sum_),
          rest_(sum_.width(), sum_.height()) {
        copy(original.base, shown_.view());
    }

    [[nodiscard]] const SilhouetteLayers& layers() const { return layers_; }
    [[nodiscard]] const Plane<int>& rest() const { return rest_; }
    [[nodiscard]] double squared_error() const { return squared_error_; }
    [[nodiscard]] double bits() const { return bits_; }

    void add_masks(const Plane<int>& values, int objects) {
        Classes classes = classify(values, objects);
        RangeWriter writer;
        code_masks(writer, static_cast<int>(classes.levels.size()), classes.map);
        bits_ += writer.bits() + 8.0 * (2 + static_cast<int>(classes.levels.size()));
        layers_.masks.push_back(writer.finish());
        add_levels(classes.levels, classes.map, format_.max_value(), sum_);

        squared_error_ = 0;
        for (int y = 0; y < rest_.height(); ++y) {
            for (int x = 0; x < rest_.width(); ++x) {
                const int rest = rest_(x, y) = original_.depth(x, y) - sum_(x, y);
                squared_error_ += 1.0 * rest * rest;
            }
        }
        layers_.levels.push_back({classes.levels, blend_ ? best_blend() : kBlendParts});
        blend_towards(sum_.view(), layers_.levels.back().blend, shown_.view());
    }

private:
    // By least squares, over the pixels that have a reading.
    [[nodiscard]] int best_blend() const {
        double along = 0;
        double length = 0;
        for (int y = 0; y < sum_.height(); ++y) {
            for (int x = 0; x < sum_.width(); ++x) {
                if (original_.base(x, y) == format_.invalid) continue;
                const double way = sum_(x, y) - shown_(x, y);
                along += way * (original_.depth(x, y) - shown_(x, y));
                length += way * way;
            }
        }
        return length > 0 ? static_cast<int>(std::clamp(along / length, 0.0, 1.0) * kBlendParts + 0.5) : kBlendParts;
    }

    const PictureFormat& format_;
    const Original& original_;
    bool blend_;
    SilhouetteLayers layers_;
    DepthPlane sum_;
    DepthPlane shown_;  // if the layers after these were dropped
    Plane<int> rest_;
    double squared_error_ = 0;
    double bits_ = 0;
};

struct CostedLayers {
    double cost = std::numeric_limits<double>::infinity();
    SilhouetteLayers layers;
};

}  // namespace

SilhouettesEncoder::SilhouettesEncoder(Parameters& parameters)
    : segments_(parameters.whole("segments", 1, 1 << 16).value_or(100)),
      objects_(parameters.whole("objects", 2, kMaxObjects)),
      layers_(parameters.whole("layers", 2, kMaxMaskLayers + 1)),
      lambda_(parameters.real("lambda", 0, 1e9)),
      blend_(parameters.whole("blend", 0, 1).value_or(1) != 0) {}

MethodLayer SilhouettesEncoder::operator()(const Guidance& guidance, const Original& original) const {
    const Plane<int> means = segment_means(original.depth, segments_ * guidance.format.views);
    const std::vector<int> objects = objects_ ? std::vector{*objects_} : std::vector{2, 3, 5, 8, kMaxObjects};

    // Adds layers for as long as the Lagrangian falls.
    std::vector<CostedLayers> candidates(objects.size());
    guidance.pool.run(static_cast<int>(objects.size()), [&](int index) {
        CostedLayers& best = candidates[index];
        LayerStack stack(guidance.format, original, blend_);
        for (int count = 2; count <= layers_.value_or(kMaxMaskLayers + 1); ++count) {
            stack.add_masks(count == 2 ? means : stack.rest(), objects[index]);
            if (count < layers_.value_or(0)) continue;
            const double masks_cost =
                lambda_ ? stack.squared_error() / static_cast<double>(means.area()) + *lambda_ * stack.bits()
                        : lambda_of(original.qp) * stack.bits();
            if (masks_cost >= best.cost) break;
            CodedIntraPicture residual = write_intra_picture(stack.rest(), guidance.format.max_value(), original.qp);
            const double residual_cost =
                residual.squared_error + lambda_of(original.qp) * 8 * static_cast<double>(residual.bytes.size());
            const double cost = masks_cost + (lambda_ ? 0 : residual_cost);
            if (cost >= best.cost) break;
            best = {cost, stack.layers()};
            best.layers.has_residual = true;
            best.layers.residual = std::move(residual.bytes);
        }
    });

    MethodLayer layer;
    std::min_element(candidates.begin(), candidates.end(), [](const CostedLayers& a, const CostedLayers& b) {
        return a.cost < b.cost;
    })->layers.write(layer);
    return layer;
}

}  // namespace segdepth::methods
