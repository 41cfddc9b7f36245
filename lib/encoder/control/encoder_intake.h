// SPDX-License-Identifier: LGPL-2.1-or-later
// Checks each frame that an encoder is given, turns it into samples, and decides whether it is a key frame and whether
// its colour can be used.
#pragma once

#include <memory>

#include "encoder/control/encoder_plan.h"
#include "encoder/control/relative_qp.h"
#include "encoder/control/scene_cuts.h"
#include "encoder/values/value_quantiser.h"
#include "format/packet/side_data.h"

namespace segdepth {

// It keeps its allocations from frame to frame.
struct ReadyFrame {
    std::shared_ptr<const ValueQuantiser> quantiser;
    WordPlane values;  // the caller's, unless they are the samples
    DepthView depth;   // the samples: in `storage`, or borrowed from the caller
    DepthPlane storage;
    Guide guide;
    std::span<const ColourPicture> colour;  // the guide's, or none
    Packet packet;                          // all that is known before the picture is coded
    std::int64_t time = 0;
    int qp_offset = 0;
};

class EncoderIntake {
public:
    // `plan` must outlive it.
    EncoderIntake(const EncoderPlan& plan, Warn warn);

    // `ready` borrows from `frame` only if the plan does not look ahead. A frame that is refused is forgotten.
    void take(const SegdepthFrame& frame, ReadyFrame& ready);

    void make_next_key() { until_key_ = 0; }

private:
    void check_format(const SegdepthImage& image) const;
    void check_source(ByteSpan header) const;
    void check_invalid(const StreamHeader& source) const;
    void take_integers(const SegdepthImage& image, ReadyFrame& ready) const;
    void take_floats(const SegdepthImage& image, bool key, ReadyFrame& ready);
    bool take_guide(ByteSpan bytes, ReadyFrame& ready) const;

    const EncoderPlan& plan_;
    Warn warn_;
    PoseSource poses_;
    std::int64_t taken_ = 0;  // frames
    SceneCuts scene_cuts_;
    RelativeQp relative_qp_;
    int until_key_ = 0;                                // predicted pictures that may still follow
    std::shared_ptr<const ValueQuantiser> quantiser_;  // of the last frame; for floats, null before the first
};

}  // namespace segdepth
