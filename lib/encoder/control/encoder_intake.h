// SPDX-License-Identifier: LGPL-2.1-or-later
// Checks each frame that an encoder is given, turns it into samples, and decides whether it is a key frame and whether
// its colour can be used.
#pragma once

#include "encoder/control/encoder_plan.h"
#include "encoder/control/scene_cuts.h"
#include "format/packet/side_data.h"

namespace segdepth {

// It keeps its allocations from frame to frame.
struct ReadyFrame {
    DepthView depth;  // in `storage`, or borrowed from the caller
    DepthPlane storage;
    Guide guide;
    std::span<const ColourPicture> colour;  // the guide's, or none
    Packet packet;                          // all but its layers and their CRC
    std::int64_t time = 0;
};

class EncoderIntake {
public:
    // `plan` must outlive it.
    EncoderIntake(const EncoderPlan& plan, Warn warn) : plan_(plan), warn_(std::move(warn)) {}

    // `ready` borrows from `frame` only if the plan does not look ahead. A frame that is refused is forgotten.
    void take(const SegdepthFrame& frame, ReadyFrame& ready);

    void make_next_key() { until_key_ = 0; }

private:
    void check_format(const SegdepthImage& image) const;
    void check_source(ByteSpan header) const;
    void take_depth(const SegdepthImage& image, ReadyFrame& ready);
    [[nodiscard]] int origin_for_floats() const;
    bool take_guide(ByteSpan bytes, ReadyFrame& ready) const;

    const EncoderPlan& plan_;
    Warn warn_;
    SceneCuts scene_cuts_;
    int until_key_ = 0;  // predicted pictures that may still follow
    int origin_ = 0;
    Plane<float> floats_;
};

}  // namespace segdepth
