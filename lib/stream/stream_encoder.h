// Turns frames into packets: decides on key frames, qp and whether the colour can be used.
#pragma once

#include <optional>
#include <set>

#include "packet/side_data.h"
#include "stream/encoder_plan.h"
#include "stream/rate_control.h"
#include "stream/scene_cuts.h"

namespace segdepth {

class StreamEncoder {
public:
    StreamEncoder(EncoderPlan plan, Warn warn);

    [[nodiscard]] ByteSpan header() const { return header_; }

    // The packet's bytes are valid until the next call.
    SegdepthPacket encode(const SegdepthFrame& frame);

private:
    void check_frame(const SegdepthImage& image) const;
    void check_source(ByteSpan header);
    DepthView quantise_floats(const SegdepthImage& image);
    bool take_guide(ByteSpan bytes, std::int64_t time, Packet& packet);
    void code(const PictureInput& input, Packet packet);
    int code_at_rate(RateControl& rate, PictureInput input, const Packet& packet);
    void warn_once(const char* message);

    EncoderPlan plan_;
    Warn warn_;
    std::set<const char*> warned_;
    Bytes header_;
    PacketChain chain_;
    ThreadPool pool_;
    PictureEncoder pictures_;
    std::optional<RateControl> rate_;
    SceneCuts scene_cuts_;
    int until_key_ = 0;  // predicted pictures that may still follow
    int origin_ = 0;

    Plane<float> floats_;
    DepthPlane samples_;
    Guide guide_;
    Bytes packet_;
};

}  // namespace segdepth
