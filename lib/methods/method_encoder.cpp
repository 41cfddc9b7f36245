#include "methods/method_encoder.h"

namespace segdepth {

struct MethodEncoder::State {};

MethodEncoder::MethodEncoder(const PictureFormat& /*format*/, const PictureSettings& /*settings*/, ThreadPool& /*pool*/) {
    throw Error(Fault::unsupported, "this version lacks the method");
}

MethodEncoder::~MethodEncoder() = default;

Bytes MethodEncoder::encode(DepthView /*source*/, DepthView /*base*/, std::span<const ColourPicture> /*colour*/, int /*qp*/) {
    return {};
}

}  // namespace segdepth
