// SPDX-License-Identifier: LGPL-2.1-or-later
// An encoder's settings, checked against each other and with every default resolved.
#pragma once

#include "description/description.h"
#include "description/pose_source.h"
#include "encoder/control/picture_encoder.h"
#include "encoder/control/rate_control.h"
#include "encoder/control/value_plan.h"
#include "segdepth/codec.h"

namespace segdepth {

struct EncoderPlan {
    InputFormat input;
    Bytes source_header;
    StreamHeader header;
    PoseSource poses;
    ValuePlan values;
    PictureSettings picture;
    int qp = -1;
    QpRange qp_range;
    bool relative_qp = false;
    double bit_rate = 0;
    double frame_rate = 0;
    int key_interval = 1;
    bool scene_cuts = true;
    bool looks_ahead = false;  // each frame waits for the next
    bool repeats_header = false;
    int threads = 0;
};

// Options that conflict, or would do nothing, throw Fault::invalid_argument with the remedy.
EncoderPlan plan_encoder(const SegdepthEncoderSettings& settings, const HeaderOverrides& overrides, const Warn& warn);

}  // namespace segdepth
