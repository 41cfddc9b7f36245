// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/silhouettes/silhouettes.h"

#include "format/entropy/check_coded.h"
#include "format/papers/silhouettes/intra_picture.h"
#include "format/papers/silhouettes/masks.h"

namespace segdepth::methods {
namespace {

template <class Coder>
void code_mask_levels(Coder& coder, std::vector<MaskLevels>& layers) {
    NumberModel model;
    for (MaskLevels& layer : layers) {
        layer.blend = static_cast<int>(code_uniform(coder, layer.blend, kBlendParts + 1));
        layer.levels.resize(1 + code_uniform(coder, static_cast<std::uint32_t>(layer.levels.size()) - 1, kMaxObjects));
        int previous = 0;
        for (int& level : layer.levels) {
            previous = level = previous + model.code_signed(coder, level - previous);
            check_coded<Coder>(std::abs(level) <= 65535, "a silhouette's level is out of range");
        }
    }
}

}  // namespace

void SilhouetteLayers::write(MethodLayer& layer) const {
    check_writer(!masks.empty() && masks.size() <= kMaxMaskLayers && masks.size() == levels.size(),
                 "the number of layers of silhouettes is out of range");
    layer.regions = static_cast<int>(levels.front().levels.size());
    layer.parameters = {static_cast<std::uint8_t>(masks.size()), static_cast<std::uint8_t>(has_residual)};
    layer.partition.clear();
    for (const Bytes& mask : masks) put_block(layer.partition, mask);
    RangeWriter writer;
    std::vector<MaskLevels> coded = levels;
    code_mask_levels(writer, coded);
    layer.surfaces = writer.finish();
    layer.residual = residual;
}

SilhouetteLayers SilhouetteLayers::read(const MethodLayer& layer) {
    SilhouetteLayers layers;
    ByteReader parameters(layer.parameters);
    layers.masks.resize(parameters.varint_up_to(kMaxMaskLayers, "too many layers of silhouettes"));
    check_stream(!layers.masks.empty(), "no layer of silhouettes");
    layers.has_residual = parameters.varint_up_to(1, "a flag is out of range") != 0;
    ByteReader masks(layer.partition);
    for (Bytes& mask : layers.masks) put_bytes(mask, masks.block());
    layers.levels.resize(layers.masks.size());
    RangeReader reader(layer.surfaces);
    code_mask_levels(reader, layers.levels);
    layers.residual = layer.residual;
    return layers;
}

void add_levels(std::span<const int> levels, const Plane<std::uint8_t>& map, int max_value, DepthPlane& sum) {
    for (std::size_t i = 0; i < sum.area(); ++i)
        sum[i] = static_cast<Sample>(std::clamp(sum[i] + levels[map[i]], 0, max_value));
}

void blend_towards(DepthView sum, int parts, View<Sample> shown) {
    for (int y = 0; y < sum.height; ++y) {
        for (int x = 0; x < sum.width; ++x) {
            shown(x, y) = static_cast<Sample>(
                (sum(x, y) * parts + shown(x, y) * (kBlendParts - parts) + kBlendParts / 2) / kBlendParts);
        }
    }
}

LabelPlane decode_silhouettes(const Guidance& guidance, const MethodLayer& layer, View<Sample> depth) {
    const SilhouetteLayers layers = SilhouetteLayers::read(layer);
    const int max_value = guidance.format.max_value();
    DepthPlane sum(depth.width, depth.height, 0);
    Plane<std::uint8_t> map(depth.width, depth.height);
    LabelPlane labels(depth.width, depth.height);
    for (std::size_t index = 0; index < layers.masks.size(); ++index) {
        const MaskLevels& levels = layers.levels[index];
        RangeReader reader(layers.masks[index]);
        code_masks(reader, static_cast<int>(levels.levels.size()), map);
        if (index == 0) std::copy_n(map.data(), map.area(), labels.data());
        add_levels(levels.levels, map, max_value, sum);
        if (!layers.has_residual) blend_towards(sum.view(), levels.blend, depth);
    }
    if (!layers.has_residual) return labels;

    const IntraPicture residual = read_intra_picture(layers.residual, depth.width, depth.height, max_value, layer.qp);
    for (int y = 0; y < depth.height; ++y) {
        for (int x = 0; x < depth.width; ++x)
            depth(x, y) = static_cast<Sample>(std::clamp(sum(x, y) + residual.samples()(x, y), 0, max_value));
    }
    return labels;
}

void describe_silhouettes(const MethodLayer& layer, PictureReport& report) {
    report.extras.emplace_back("layers", SilhouetteLayers::read(layer).count());
}

void drop_silhouette_layers(MethodLayer& layer, int keep) {
    SilhouetteLayers layers = SilhouetteLayers::read(layer);
    if (keep >= layers.count()) return;
    layers.levels.resize(keep);
    layers.masks.resize(keep);
    layers.has_residual = false;
    layers.residual.clear();
    layers.write(layer);
}

}  // namespace segdepth::methods
