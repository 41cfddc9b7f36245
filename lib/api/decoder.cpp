// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's decoder, finisher and thinner.
#include "api/barrier.h"
#include "decoder/finisher.h"
#include "decoder/stream_decoder.h"
#include "decoder/thinner.h"
#include "description/description.h"
#include "segdepth/codec.h"

using namespace segdepth;

struct SegdepthDecoder : StreamDecoder {
    using StreamDecoder::StreamDecoder;
};

struct SegdepthFinisher : Finisher {
    using Finisher::Finisher;
    Bytes view_header;
};

struct SegdepthThinner : Thinner {
    using Thinner::Thinner;
};

SegdepthStatus segdepth_decoder_open(SegdepthDecoder** decoder, SegdepthBytes header, int threads) {
    return guarded([&] {
        required(decoder) = nullptr;
        *decoder = new SegdepthDecoder(from_api(header), threads);
    });
}

SegdepthStatus segdepth_decode(SegdepthDecoder* decoder, SegdepthBytes packet, SegdepthPicture* picture) {
    return guarded([&] {
        required(picture) = {};
        const std::optional<SegdepthPicture> decoded = required(decoder).decode(from_api(packet));
        if (!decoded) return SEGDEPTH_SKIPPED;
        *picture = *decoded;
        return SEGDEPTH_OK;
    });
}

SegdepthStatus segdepth_decoder_draw(SegdepthDecoder* decoder, SegdepthDraw draw, const SegdepthImage* image) {
    return guarded([&] { required(decoder).draw(draw, required(image)); });
}

SegdepthStatus segdepth_decoder_regions(SegdepthDecoder* decoder, SegdepthBytes* regions) {
    return guarded([&] { required(regions) = to_api(required(decoder).regions()); });
}

void segdepth_decoder_flush(SegdepthDecoder* decoder) { decoder->flush(); }

void segdepth_decoder_close(SegdepthDecoder* decoder) { delete decoder; }

SegdepthStatus segdepth_layer_offsets(SegdepthBytes layer, int64_t offsets[SEGDEPTH_MAX_VIEWS]) {
    return guarded([&] {
        const Packet packet = read_layer(from_api(layer)).packet;
        std::ranges::transform(packet.colour_offsets, &required(offsets), [](int ms) { return int64_t{ms} * 1000; });
    });
}

SegdepthStatus segdepth_layer_only_refines(SegdepthBytes layer, int* only_refines) {
    return guarded([&] { required(only_refines) = read_layer(from_api(layer)).packet.guided.empty(); });
}

SegdepthStatus segdepth_finisher_open(SegdepthFinisher** finisher, int threads) {
    return guarded([&] {
        required(finisher) = nullptr;
        *finisher = new SegdepthFinisher(threads);
    });
}

SegdepthStatus segdepth_finish(SegdepthFinisher* finisher, const SegdepthUnfinished* picture) {
    return guarded([&] {
        const SegdepthUnfinished& given = required(picture);
        const std::span colour(given.colour, given.colour ? std::clamp(given.views, 0, SEGDEPTH_MAX_VIEWS) : 0);
        required(finisher).finish(given.base, given.views, from_api(given.layer), colour, from_api(given.regions));
    });
}

SegdepthStatus segdepth_finisher_draw(SegdepthFinisher* finisher, int view, SegdepthDraw draw,
                                      const SegdepthImage* image) {
    return guarded([&] { required(finisher).draw(view, draw, required(image)); });
}

SegdepthStatus segdepth_finisher_regions(SegdepthFinisher* finisher, int view, SegdepthBytes* regions) {
    return guarded([&] { required(regions) = to_api(required(finisher).regions(view)); });
}

SegdepthStatus segdepth_finisher_header(SegdepthFinisher* finisher, SegdepthBytes stream_header, int view,
                                        SegdepthBytes* view_header) {
    return guarded([&] {
        Bytes& kept = required(finisher).view_header;
        kept = write_stream_header(segdepth::view_header(read_stream_header(from_api(stream_header)), view));
        required(view_header) = to_api(kept);
    });
}

void segdepth_finisher_close(SegdepthFinisher* finisher) { delete finisher; }

SegdepthStatus segdepth_thinner_open(SegdepthThinner** thinner, SegdepthBytes header, int layers) {
    return guarded([&] {
        required(thinner) = nullptr;
        *thinner = new SegdepthThinner(from_api(header), layers);
    });
}

SegdepthBytes segdepth_thinner_header(const SegdepthThinner* thinner) { return to_api(thinner->header()); }

SegdepthStatus segdepth_thin(SegdepthThinner* thinner, SegdepthBytes packet, SegdepthBytes* thinned) {
    return guarded([&] {
        required(thinned) = {};
        const std::optional<ByteSpan> result = required(thinner).thin(from_api(packet));
        if (!result) return SEGDEPTH_SKIPPED;
        *thinned = to_api(*result);
        return SEGDEPTH_OK;
    });
}

void segdepth_thinner_flush(SegdepthThinner* thinner) { thinner->flush(); }

void segdepth_thinner_close(SegdepthThinner* thinner) { delete thinner; }
