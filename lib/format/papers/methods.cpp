// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/methods.h"

#include "format/papers/edgeblocks/edgeblocks.h"
#include "format/papers/hierarchy/hierarchy.h"
#include "format/papers/merge/merge.h"
#include "format/papers/quadtree/quadtree.h"
#include "format/papers/silhouettes/silhouettes.h"

namespace segdepth {
namespace {

struct MethodDecoder {
    // Paints the picture over its base, and gives each pixel's region.
    LabelPlane (*decode)(const methods::Guidance&, const methods::MethodLayer&, View<Sample>);
    int surface_order;
};

MethodDecoder decoder_of(Method method) {
    switch (method) {
        case Method::merge:
            return {methods::decode_merge, 2};
        case Method::hierarchy:
            return {methods::decode_hierarchy, 1};
        case Method::quadtree:
            return {methods::decode_quadtree, 0};
        case Method::silhouettes:
            return {methods::decode_silhouettes, 2};
        case Method::edgeblocks:
            return {methods::decode_edgeblocks, 2};
        default:
            throw Error(Fault::unsupported, "the stream uses a method that this version lacks; update segdepth");
    }
}

double bits_of(const Bytes& bytes) { return 8 * static_cast<double>(bytes.size()); }

}  // namespace

MethodRegions decode_method(Method method, const PictureFormat& format, ByteSpan layer,
                            std::span<const ColourPicture> colour, View<Sample> depth, ThreadPool& pool) {
    const MethodDecoder decoder = decoder_of(method);
    return {decoder.decode({format, colour, pool}, methods::read_layer(layer), depth), decoder.surface_order};
}

void describe_method(Method method, ByteSpan layer, PictureReport& report) {
    const methods::MethodLayer fields = methods::read_layer(layer);
    report.method = method;
    report.qp = fields.qp;
    report.regions = fields.regions;
    report.partition_bits = bits_of(fields.partition);
    report.surface_bits = bits_of(fields.surfaces);
    report.residual_bits = bits_of(fields.residual);
    if (method == Method::silhouettes) methods::describe_silhouettes(fields, report);
    if (method == Method::edgeblocks) methods::describe_edgeblocks(fields, report);
}

Bytes drop_method_layers(Method method, ByteSpan layer, int keep) {
    if (method != Method::silhouettes) return {layer.begin(), layer.end()};
    methods::MethodLayer fields = methods::read_layer(layer);
    methods::drop_silhouette_layers(fields, keep);
    return methods::write_layer(fields);
}

}  // namespace segdepth
