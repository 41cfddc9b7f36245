// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/method_encoder.h"

#include <functional>

#include "encoder/papers/edgeblocks/edgeblocks_encoder.h"
#include "encoder/papers/hierarchy/hierarchy_encoder.h"
#include "encoder/papers/merge/merge_encoder.h"
#include "encoder/papers/quadtree/quadtree_encoder.h"
#include "encoder/papers/silhouettes/silhouettes_encoder.h"

namespace segdepth {
namespace {

using LayerEncoder = std::function<methods::Layer(const methods::Guidance&, const methods::Original&)>;

template <class Encoder, class... Arguments>
LayerEncoder configured(const char* name, const PictureSettings& settings, Arguments... arguments) {
    methods::Parameters parameters(name, settings.method_parameters);
    const Encoder encoder(parameters, arguments...);
    parameters.refuse_unknown_keys();
    return encoder;
}

LayerEncoder encoder_of(const PictureFormat& format, const PictureSettings& settings) {
    switch (settings.method) {
        case Method::merge:
            return configured<methods::MergeEncoder>("merge", settings);
        case Method::hierarchy:
            return configured<methods::HierarchyEncoder>("hierarchy", settings, format.views);
        case Method::quadtree:
            return configured<methods::QuadtreeEncoder>("quadtree", settings);
        case Method::silhouettes:
            return configured<methods::SilhouettesEncoder>("silhouettes", settings);
        case Method::edgeblocks:
            return configured<methods::EdgeblocksEncoder>("edgeblocks", settings);
        default:
            throw Error(Fault::invalid_argument, "not one of the published methods");
    }
}

}  // namespace

struct MethodEncoder::State {
    PictureFormat format;
    ThreadPool& pool;
    LayerEncoder encoder;
};

MethodEncoder::MethodEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
    : state_(new State{format, pool, encoder_of(format, settings)}) {}

MethodEncoder::~MethodEncoder() = default;

Bytes MethodEncoder::encode(DepthView source, DepthView base, std::span<const ColourPicture> colour, int qp) {
    methods::Layer layer = state_->encoder({state_->format, colour, state_->pool}, {source, base, qp});
    layer.qp = qp;
    return methods::write_layer(layer);
}

}  // namespace segdepth
