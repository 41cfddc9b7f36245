// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/snapped_predictions.h"

#include "format/predict/edge_snapping.h"

namespace segdepth {

void SnappedPredictions::take_over(SearchTarget& target) {
    originals_ = target.predictions;
    for (std::size_t i = 0; i < originals_.size(); ++i) {
        planes_[i].resize(target.depth.width, target.depth.height);
        views_[i] = planes_[i].view();
    }
    target.predictions = std::span(views_).first(originals_.size());
}

void SnappedPredictions::update(const SearchTarget& target, const Partition& partition) {
    benefits_.clear();
    for (int index = 0; index < target.references(); ++index) {
        DepthPlane& snapped = planes_[index];
        copy(originals_[index], snapped.view());
        for_each_sliver(
            partition, originals_[index], [](int) { return true; },
            [&](const Sliver& sliver) {
                Border& border = benefits_.emplace_back(Border{sliver.region, sliver.other, 0});
                Point at = sliver.first;
                for (int i = 0; i < sliver.length; ++i, at = at + sliver.inwards) {
                    const auto before = static_cast<float>(target.depth(at.x, at.y) - snapped(at.x, at.y));
                    const auto after = static_cast<float>(target.depth(at.x, at.y) - sliver.value);
                    border.benefits[index] += target.weight(at) * (before * before - after * after);
                }
                fill_sliver(sliver, snapped);
            });
    }
}

}  // namespace segdepth
