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

using EncodeLayer = std::function<methods::MethodLayer(const methods::Guidance&, const methods::Original&)>;

template <class Encoder, class... Arguments>
EncodeLayer configured(const char* name, const MethodParameters& given, Arguments... arguments) {
    methods::Parameters parameters(name, given);
    const Encoder encoder(parameters, arguments...);
    parameters.refuse_unknown_keys();
    return encoder;
}

EncodeLayer encoder_of(const PictureFormat& format, Method method, const MethodParameters& parameters) {
    switch (method) {
        case Method::merge:
            return configured<methods::MergeEncoder>("merge", parameters);
        case Method::hierarchy:
            return configured<methods::HierarchyEncoder>("hierarchy", parameters, format.views);
        case Method::quadtree:
            return configured<methods::QuadtreeEncoder>("quadtree", parameters);
        case Method::silhouettes:
            return configured<methods::SilhouettesEncoder>("silhouettes", parameters);
        case Method::edgeblocks:
            return configured<methods::EdgeblocksEncoder>("edgeblocks", parameters);
        default:
            throw Error(Fault::invalid_argument, "not one of the published methods");
    }
}

}  // namespace

struct MethodEncoder::State {
    PictureFormat format;
    ThreadPool& pool;
    EncodeLayer encoder;
};

MethodEncoder::MethodEncoder(const PictureFormat& format, Method method, const MethodParameters& parameters,
                             ThreadPool& pool)
    : state_(new State{format, pool, encoder_of(format, method, parameters)}) {}

MethodEncoder::~MethodEncoder() = default;

Bytes MethodEncoder::encode(DepthView source, DepthView base, std::span<const ColourPicture> colour, int qp) {
    methods::MethodLayer layer = state_->encoder({state_->format, colour, state_->pool}, {source, base, qp});
    layer.qp = qp;
    return methods::write_layer(layer);
}

}  // namespace segdepth
