#include "picture/picture_decoder.h"

namespace segdepth {

void describe_guided_layer(ByteSpan, PictureReport&) {}
Bytes drop_guided_layers(ByteSpan guided, int keep) { return keep == 0 ? Bytes{} : Bytes(guided.begin(), guided.end()); }
void finish_picture(const PictureFormat&, ByteSpan, std::span<const ColourPicture>, View<Sample>, RegionExport*, ThreadPool&) {
    throw Error(Fault::unsupported, "the stream has a kind of guided layer that this version lacks; update segdepth");
}

}  // namespace segdepth
