// SPDX-License-Identifier: LGPL-2.1-or-later
// Milani and Calvagno, "A depth image coder based on progressive silhouettes" (format 11.11).
// Layers of masks add a level to each class of pixels, and a last layer mends what is left. Any tail can be dropped.
#pragma once

#include <vector>

#include "format/papers/shared/layer.h"
#include "format/regions/contours/partition.h"

namespace segdepth::methods {

inline constexpr int kMaxMaskLayers = 8;
inline constexpr int kMaxObjects = 16;
inline constexpr int kBlendParts = 256;

// One layer of masks, but for the masks themselves.
struct MaskLevels {
    std::vector<int> levels;
    // The first layers alone are coarser than the base picture. So that each layer kept improves what is shown, that
    // moves this many parts of the way towards the layers' sum.
    int blend = kBlendParts;
};

struct SilhouetteLayers {
    std::vector<MaskLevels> levels;
    std::vector<Bytes> masks;
    bool has_residual = false;
    Bytes residual;

    [[nodiscard]] int count() const { return static_cast<int>(masks.size()) + (has_residual ? 1 : 0); }
    void write(MethodLayer& layer) const;
    static SilhouetteLayers read(const MethodLayer& layer);
};

void add_levels(std::span<const int> levels, const Plane<std::uint8_t>& map, int max_value, DepthPlane& sum);
void blend_towards(DepthView sum, int parts, View<Sample> shown);

LabelPlane decode_silhouettes(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth);
void describe_silhouettes(const MethodLayer& layer, PictureReport& report);
void drop_silhouette_layers(MethodLayer& layer, int keep);

}  // namespace segdepth::methods
