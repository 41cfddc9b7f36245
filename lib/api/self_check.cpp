// SPDX-License-Identifier: LGPL-2.1-or-later
#include "api/self_check.h"

#include "api/promises.h"
#include "decoder/guided_layer.h"

namespace segdepth {
namespace {

template <class T, class Agree>
void compare(View<const T> expected, View<const T> decoded, const Agree& agree, const char* complaint) {
    for (int y = 0; y < expected.height; ++y) {
        for (int x = 0; x < expected.width; ++x) {
            if (agree(expected(x, y), decoded(x, y))) continue;
            throw Error(Fault::internal, std::string(complaint) + " at " + std::to_string(x) + "," + std::to_string(y));
        }
    }
}

}  // namespace

void SelfCheck::check(const CodedFrame& frame) {
    try {
        const std::optional<SegdepthPicture> picture = decoder_.decode(frame.packet);
        if (!picture) throw Error(Fault::internal, "the stream does not start with a key packet");
        check_base(frame, *picture);
        if (picture->layer.size > 0) check_guided(frame, read_layer({picture->layer.data, picture->layer.size}));
    } catch (const Error& error) {
        throw Error(Fault::internal, std::string("`self_check` failed, and the packet was withheld: ") + error.what() +
                                         ". Keep the source, and report this fault");
    }
}

void SelfCheck::check_base(const CodedFrame& frame, const SegdepthPicture& picture) const {
    const StreamHeader header = read_stream_header({picture.header.data, picture.header.size});
    compare(frame.base_picture, decoder_.samples(), std::equal_to(), "the decoder gives another sample");
    if (decoder_.values().empty()) {
        check_promises(header, frame.source, decoder_.samples());
    } else {
        compare(frame.values, decoder_.values(), std::equal_to(), "the decoder gives another value");
        check_promises(header, frame.source_values, decoder_.values());
    }
}

void SelfCheck::check_guided(const CodedFrame& frame, const Layer& layer) {
    const PictureFormat format = coding_format(layer.header, layer.packet.group);
    finished_.resize(frame.source.width, frame.source.height);
    copy(decoder_.samples(), finished_.view());
    const Packet& packet = layer.packet;
    if (!packet.guided.empty()) finish_picture(format, packet.guided, frame.colour, finished_.view(), nullptr, pool_);
    if (packet.refinement) refine_picture(format, *packet.refinement, frame.colour, filter_, finished_.view());
    const DepthView finished = finished_.view();
    compare(frame.finished_picture, finished, std::equal_to(), "the guided layer gives another sample");
    const auto same_holes = [&](int a, int b) { return (a == format.invalid) == (b == format.invalid); };
    compare(frame.source, finished, same_holes, "the guided layer changes a hole");
}

}  // namespace segdepth
