#include "methods/methods.h"

namespace segdepth {

void decode_method(Method /*method*/, const PictureFormat& /*format*/, ByteSpan /*layer*/,
                   std::span<const ColourPicture> /*colour*/, View<Sample> /*depth*/, RegionExport* /*regions*/,
                   ThreadPool& /*pool*/) {
    throw Error(Fault::unsupported, "the stream uses a method that this version lacks; update segdepth");
}

void describe_method(Method method, ByteSpan /*layer*/, PictureReport& report) { report.method = method; }

Bytes drop_method_layers(Method /*method*/, ByteSpan layer, int /*keep*/) { return {layer.begin(), layer.end()}; }

}  // namespace segdepth
