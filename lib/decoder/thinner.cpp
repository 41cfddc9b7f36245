// SPDX-License-Identifier: LGPL-2.1-or-later
#include "decoder/thinner.h"

#include "decoder/guided_layer.h"

namespace segdepth {
namespace {

Bytes thinned_header(const StreamHeader& header, int layers) {
    if (layers < 0) throw Error(Fault::invalid_argument, "the number of layers to keep must not be negative");
    return layers == 0 ? write_unguided_header(header) : write_stream_header(header);
}

}  // namespace

Thinner::Thinner(ByteSpan header, int layers)
    : layers_(layers),
      old_header_(read_stream_header(header)),
      new_header_(thinned_header(old_header_, layers)),
      old_chain_(stream_identity(header)),
      new_chain_(stream_identity(new_header_)) {}

std::optional<ByteSpan> Thinner::thin(ByteSpan bytes) {
    // Checking first keeps a damaged packet from gaining a sound CRC.
    const std::optional<ByteSpan> body = old_chain_.open(bytes);
    if (!body) return std::nullopt;
    try {
        Packet packet = read_packet_body(*body, old_header_);
        const Bytes kept = layers_ > 0 && !packet.guided.empty() ? drop_guided_layers(packet.guided, layers_) : Bytes();
        packet.guided = kept;
        packet.refined &= layers_ > 0;
        if (!packet.header.empty()) packet.header = new_header_;
        packet_.clear();
        write_packet_body(packet_, packet, old_header_);
        new_chain_.seal(packet_);
        return packet_;
    } catch (...) {
        old_chain_.break_off();
        throw;
    }
}

}  // namespace segdepth
