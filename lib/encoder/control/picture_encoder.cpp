// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/picture_encoder.h"

#include <algorithm>
#include <optional>

#include "encoder/control/layer_encoder.h"
#include "encoder/papers/method_encoder.h"
#include "format/layer/layer_syntax.h"
#include "format/predict/hole_filling.h"

namespace segdepth {
namespace {

constexpr int kPreviewQps = 18;     // by which the base picture of a published method is coarser
constexpr double kGuidedBits = 40;  // a packet's colour check and layer length
// A predicted picture that costs less than this share of a key picture is not also tried guided, which would not win.
constexpr double kClearPredictionShare = 0.7;

}  // namespace

// A picture is coded either wholly in the base layer, where the next can be predicted from it, or as an outline that a
// guided layer completes, where the colour shortens its contours. Where both are possible both are coded.
struct PictureEncoder::State {
    State(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
        : format(format), settings(settings), pool(pool), plain(format, settings, pool), outlines(format) {
        if (settings.method != Method::automatic)
            method.emplace(format, settings.method, settings.method_parameters, pool);
    }

    CodedPicture encode_by_method(const PictureInput& input);
    CodedPicture encode_automatically(const PictureInput& input);
    [[nodiscard]] bool may_guide(const PictureInput& input, const CodedLayer& unguided) const;
    bool prefer_guided(const PictureInput& input, double plain_cost, double guided_cost);

    PictureFormat format;
    PictureSettings settings;
    ThreadPool& pool;
    LayerEncoder plain;  // goes on predicting from its own pictures while they are not sent
    std::optional<LayerEncoder> guided;
    std::optional<LayerEncoder> scout;
    std::optional<MethodEncoder> method;
    PictureStore outlines;
    DepthPlane filled;
    bool guiding = false;  // the decoder's last base picture is an outline, not plain's
    double key_cost = 0;   // of plain's last key picture
    double regret = 0;     // bits lost of late by not coding the other way
};

CodedPicture PictureEncoder::State::encode_by_method(const PictureInput& input) {
    CodedPicture coded;
    const CodedLayer preview = plain.encode({input.depth, std::min(input.qp + kPreviewQps, kMaxQp), input.key, {}});
    coded.base = write_base_layer({false, preview.bytes});
    coded.base_picture = plain.picture();
    filled.resize(input.depth.width, input.depth.height);
    copy(input.depth, filled.view());
    if (format.invalid >= 0) fill_holes(filled.view(), format.invalid, larger_is_nearer(format));
    const Bytes layer = method->encode(filled.view(), coded.base_picture, input.colour, input.qp);
    coded.guided = write_guided_layer({settings.method, layer});
    return coded;
}

// A bound must hold in the base layer, and holes would break an outline's contours.
bool PictureEncoder::State::may_guide(const PictureInput& input, const CodedLayer& unguided) const {
    if (input.colour.empty() || input.qp < 0 || settings.max_error >= 0 || !unguided.all_regions) return false;
    const bool prediction_wins = !input.key && !guiding && unguided.cost < kClearPredictionShare * key_cost;
    return (input.alone || control_effort(settings.preset).guides_video) && !prediction_wins &&
           !has_holes(input.depth, format.invalid);
}

// Going back to prediction costs a fresh picture, so the choice changes only once the regret has outgrown that.
bool PictureEncoder::State::prefer_guided(const PictureInput& input, double plain_cost, double guided_cost) {
    if (input.key) {
        regret = 0;
        if (input.alone || guided_cost >= plain_cost) return guided_cost < plain_cost;
        if (input.next.empty()) return guiding;
        if (!scout) scout.emplace(format, settings, pool);
        scout->follow(plain);
        return guided_cost < scout->encode({input.next, input.qp, false, input.colour}).cost;
    }
    regret = std::max(regret + (guiding ? guided_cost - plain_cost : plain_cost - guided_cost), 0.0);
    if (regret <= std::max(key_cost - plain_cost, 0.0) || (guiding && regret <= key_cost - guided_cost)) return guiding;
    regret = 0;
    return !guiding;
}

CodedPicture PictureEncoder::State::encode_automatically(const PictureInput& input) {
    LayerInput layer_input{input.depth, input.qp, input.key, input.colour};
    CodedLayer layer = plain.encode(layer_input);
    if (input.key) key_cost = layer.cost;
    CodedPicture coded;
    const bool was_guiding = guiding;
    if (may_guide(input, layer)) {
        if (!guided) guided.emplace(format, settings, pool);
        const CodedLayer completion = guided->encode_guided(layer_input, plain, outlines);
        guiding = completion.all_regions && prefer_guided(input, layer.cost, completion.cost + kGuidedBits);
        if (guiding) {
            coded.base = write_base_layer({!input.key, completion.outline_slices});
            coded.guided = write_guided_layer({Method::automatic, completion.bytes});
            coded.base_picture = outlines.picture();
            coded.finished_picture = guided->picture();
            return coded;
        }
    }
    guiding = false;
    const bool refresh = was_guiding && !input.key;
    if (refresh) {
        layer_input.key = true;
        layer = plain.encode(layer_input);
        key_cost = layer.cost;
    }
    coded.base = write_base_layer({refresh, layer.bytes});
    coded.base_picture = plain.picture();
    return coded;
}

PictureEncoder::PictureEncoder(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
    : state_(std::make_unique<State>(format, settings, pool)) {}

PictureEncoder::~PictureEncoder() = default;

CodedPicture PictureEncoder::encode(const PictureInput& input) {
    const bool by_method = state_->method && !input.colour.empty() && input.qp >= 0;
    return by_method ? state_->encode_by_method(input) : state_->encode_automatically(input);
}

}  // namespace segdepth
