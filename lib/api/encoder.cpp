// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's encoder and guide.
#include <memory>

#include "api/barrier.h"
#include "api/camera_types.h"
#include "api/self_check.h"
#include "encoder/control/guide_maker.h"
#include "encoder/control/stream_encoder.h"
#include "segdepth/codec.h"

using namespace segdepth;

struct SegdepthEncoder : StreamEncoder {
    using StreamEncoder::StreamEncoder;
};

struct SegdepthGuide : GuideMaker {
    using GuideMaker::GuideMaker;
};

namespace {

static_assert(SEGDEPTH_MAX_QP == kMaxQp);
// New fields take the place of reserved words, so that programs built against any release keep working.
static_assert(sizeof(void*) != 8 || (sizeof(SegdepthEncoderSettings) == 312 && sizeof(SegdepthPicture) == 128 &&
                                     sizeof(SegdepthInfo) == 136));

Warn warn_of(SegdepthWarner warner) {
    return [warner](const std::string& message) {
        if (warner.warn) warner.warn(warner.opaque, message.c_str());
    };
}

std::vector<Camera> cameras_of(const SegdepthCamera* cameras, int count) {
    std::vector<Camera> result;
    for (int i = 0; cameras && i < count; ++i) result.push_back(from_api(cameras[i]));
    return result;
}

HeaderOverrides overrides_of(const SegdepthEncoderSettings& given) {
    return {.meaning = from_api(given.meaning),
            .camera_file = text_of(given.camera_file),
            .camera_names = text_of(given.camera_name),
            .cameras = cameras_of(given.camera, 1),
            .pose_file = text_of(given.pose_file),
            .pose_start = given.pose_start,
            .warn = warn_of(given.warner)};
}

HeaderOverrides overrides_of(const SegdepthGuideSettings& given) {
    return {.meaning = from_api(given.meaning),
            .camera_file = text_of(given.camera_file),
            .camera_names = text_of(given.camera_names),
            .cameras = cameras_of(given.cameras, given.views),
            .warn = warn_of(given.warner)};
}

}  // namespace

void segdepth_encoder_defaults(SegdepthEncoderSettings* settings) {
    *settings = {};
    settings->qp = SEGDEPTH_UNSET;
    settings->max_error = SEGDEPTH_UNSET;
    settings->frame_rate = 30;
    settings->preset = SEGDEPTH_PRESET_MEDIUM;
    settings->invalid = SEGDEPTH_INVALID_AUTO;
    settings->key_interval = 30;
    settings->scene_cuts = 1;
}

SegdepthStatus segdepth_encoder_open(SegdepthEncoder** encoder, const SegdepthEncoderSettings* settings) {
    return guarded([&] {
        required(encoder) = nullptr;
        const SegdepthEncoderSettings& given = required(settings);
        const Warn warn = warn_of(given.warner);
        const HeaderOverrides overrides = overrides_of(given);
        auto opened = std::make_unique<SegdepthEncoder>(plan_encoder(given, overrides, warn), warn);
        if (given.self_check) {
            opened->check_packets_with([self_check = std::make_shared<SelfCheck>(opened->header(), given.threads)](
                                           const CodedFrame& frame) { self_check->check(frame); });
        }
        *encoder = opened.release();
    });
}

SegdepthBytes segdepth_encoder_header(const SegdepthEncoder* encoder) { return to_api(encoder->header()); }

SegdepthStatus segdepth_encode(SegdepthEncoder* encoder, const SegdepthFrame* frame, SegdepthPacket* packet) {
    return guarded([&] {
        required(packet) = {};
        *packet = required(encoder).encode(frame ? &required(frame) : nullptr);
    });
}

void segdepth_encoder_close(SegdepthEncoder* encoder) { delete encoder; }

SegdepthStatus segdepth_guide_open(SegdepthGuide** guide, const SegdepthGuideSettings* settings) {
    return guarded([&] {
        required(guide) = nullptr;
        const SegdepthGuideSettings& given = required(settings);
        check_limits(given.width, given.height, given.views);
        std::vector<ByteSpan> sources(given.views);
        for (int view = 0; view < given.views; ++view) sources[view] = from_api(given.source_headers[view]);
        if (std::ranges::any_of(sources,
                                [](ByteSpan s) { return !s.empty() && !read_stream_header(s).poses.empty(); })) {
            warn_of(given.warner)("the depth's poses do not pass through `guide`; give the encoder `pose_file`");
        }
        *guide = new SegdepthGuide({given.width, given.height, given.bit_depth, given.is_float != 0}, sources,
                                   overrides_of(given), given.threads, warn_of(given.warner));
    });
}

SegdepthBytes segdepth_guide_header(const SegdepthGuide* guide) { return to_api(guide->header()); }

SegdepthStatus segdepth_guide_frame(SegdepthGuide* guide, const SegdepthColour* colour, int key, SegdepthBytes* bytes) {
    return guarded([&] {
        const std::span views(colour, colour ? required(guide).views() : 0);
        for (const SegdepthColour& view : views) required(&view);
        required(bytes) = to_api(required(guide).pack(views, key != 0));
    });
}

SegdepthStatus segdepth_guide_stack(SegdepthGuide* guide, const SegdepthImage* views, const SegdepthImage* stacked) {
    return guarded([&] {
        GuideMaker& maker = required(guide);
        maker.stack(std::span(&required(views), maker.views()), required(stacked));
    });
}

void segdepth_guide_close(SegdepthGuide* guide) { delete guide; }
