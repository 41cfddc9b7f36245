// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/picture_encoder.h"

#include <algorithm>
#include <optional>

#include "encoder/control/layer_encoder.h"
#include "encoder/control/refinement_search.h"
#include "encoder/papers/method_encoder.h"
#include "format/layer/layer_syntax.h"
#include "format/predict/hole_filling.h"

namespace segdepth {
namespace {

constexpr int kPreviewQps = 18;      // by which the base picture of a published method is coarser
constexpr double kGuidedBits = 40;   // a packet's colour check and layer length
constexpr double kPacketBits = 40;   // its flags and CRC
constexpr double kRefinedBits = 16;  // the shorter colour check of a packet that is only refined

// What the colour can make of a decoded picture.
struct Refined {
    Refinement refinement;
    DepthPlane picture;
    double saving = 0;  // in bits; 0 if it does not pay
};

}  // namespace

// A picture is coded either wholly in the base layer, where the next can be predicted from it, or as an outline that a
// guided layer completes, where the colour shortens its contours. Where both are possible both are coded.
// The colour may refine either, and they are compared as refined.
struct PictureEncoder::State {
    State(const PictureFormat& format, const PictureSettings& settings, ThreadPool& pool)
        : format(format), settings(settings), pool(pool), plain(format, settings, pool), outlines(format) {
        if (settings.method != Method::automatic)
            method.emplace(format, settings.method, settings.method_parameters, pool);
    }

    CodedPicture encode_by_method(const PictureInput& input);
    CodedPicture encode_automatically(const PictureInput& input);
    void refine(const PictureInput& input, DepthView decoded, bool outlined, Refined& refined);
    void send(const Refined& refined, CodedPicture& coded);
    [[nodiscard]] bool may_guide(const PictureInput& input, const CodedLayer& unguided) const;
    bool prefer_guided(const PictureInput& input, double plain_cost, double guided_cost);

    PictureFormat format;
    PictureSettings settings;
    ThreadPool& pool;
    LayerEncoder plain;  // goes on predicting from its own pictures while they are not sent
    std::optional<LayerEncoder> guided;
    std::optional<LayerEncoder> scout;
    std::optional<MethodEncoder> method;
    std::optional<RefinementSearch> refinements;
    std::optional<Refinement> last_refinement;  // that a packet of this group stated
    Refined refined_plain;
    Refined refined_guided;
    PictureStore outlines;
    DepthPlane filled;
    bool guiding = false;   // the decoder's last base picture is an outline, not plain's
    double key_cost = 0;    // of plain's last key picture
    double regret = 0;      // bits lost of late by not predicting
    double group_bits = 0;  // of plain's pictures since the key picture
    int group_pictures = 0;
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

// A bound would not survive it, and a picture tuned for rendering is not meant to come nearer to its source.
void PictureEncoder::State::refine(const PictureInput& input, DepthView decoded, bool outlined, Refined& refined) {
    refined.saving = 0;
    if (input.colour.empty() || input.qp < 0 || settings.max_error >= 0 || settings.tune == Tune::synthesis) return;
    if (format.version < 2) return;
    if (!refinements) refinements.emplace(format, pool);
    RefinementJob job{input.depth, decoded, input.colour, input.qp, outlined ? std::nullopt : last_refinement};
    job.thorough = control_effort(settings.preset).compares_styles;
    if (!input.key && !guiding) job.usual_bits = group_bits / group_pictures;
    const RefinementChoice choice = refinements->search(job, refined.picture);
    refined.refinement = choice.refinement;
    refined.saving = std::max(choice.saving - (outlined ? 0 : kRefinedBits), 0.0);
}

void PictureEncoder::State::send(const Refined& refined, CodedPicture& coded) {
    if (refined.saving == 0) return;
    coded.refined = true;
    if (!coded.guided.empty() || refined.refinement != last_refinement) coded.refinement = refined.refinement;
    last_refinement = refined.refinement;
    coded.finished_picture = refined.picture.view();
}

// A bound must hold in the base layer, and holes would break an outline's contours. Outlines begin only at key
// pictures: to break off prediction costs more than a few pictures can gain.
bool PictureEncoder::State::may_guide(const PictureInput& input, const CodedLayer& unguided) const {
    if (input.colour.empty() || input.qp < 0 || settings.max_error >= 0 || !unguided.all_regions) return false;
    return (input.alone || control_effort(settings.preset).guides_video) && (input.key || guiding) &&
           !has_holes(input.depth, format.invalid);
}

// Going back to prediction costs a fresh picture, so it happens only once the regret has outgrown that.
bool PictureEncoder::State::prefer_guided(const PictureInput& input, double plain_cost, double guided_cost) {
    if (input.key) {
        regret = 0;
        if (input.alone || guided_cost >= plain_cost) return guided_cost < plain_cost;
        if (input.next.empty()) return guiding;
        if (!scout) scout.emplace(format, settings, pool);
        scout->follow(plain);
        return guided_cost < scout->encode({input.next, input.qp, false, input.colour}).cost - refined_plain.saving;
    }
    regret = std::max(regret + guided_cost - plain_cost, 0.0);
    return regret <= std::max(key_cost - std::min(plain_cost, guided_cost), 0.0);
}

CodedPicture PictureEncoder::State::encode_automatically(const PictureInput& input) {
    LayerInput layer_input{input.depth, input.qp, input.key, input.colour};
    CodedLayer layer = plain.encode(layer_input);
    if (input.key) {
        last_refinement.reset();
        group_bits = group_pictures = 0;
    }
    group_bits += 8.0 * static_cast<double>(layer.bytes.size()) + kPacketBits;
    ++group_pictures;
    refine(input, plain.picture(), false, refined_plain);
    layer.cost -= refined_plain.saving;
    if (input.key) key_cost = layer.cost;
    CodedPicture coded;
    const bool was_guiding = guiding;
    if (may_guide(input, layer)) {
        if (!guided) guided.emplace(format, settings, pool);
        const CodedLayer completion = guided->encode_guided(layer_input, plain, outlines);
        if (completion.all_regions) refine(input, guided->picture(), true, refined_guided);
        guiding = completion.all_regions &&
                  prefer_guided(input, layer.cost, completion.cost + kGuidedBits - refined_guided.saving);
        if (guiding) {
            coded.base = write_base_layer({!input.key, completion.outline_slices});
            coded.guided = write_guided_layer({Method::automatic, completion.bytes});
            coded.base_picture = outlines.picture();
            coded.finished_picture = guided->picture();
            send(refined_guided, coded);
            return coded;
        }
    }
    guiding = false;
    const bool refresh = was_guiding && !input.key;
    if (refresh) {
        layer_input.key = true;
        layer = plain.encode(layer_input);
        refine(input, plain.picture(), false, refined_plain);
        key_cost = layer.cost - refined_plain.saving;
    }
    coded.base = write_base_layer({refresh, layer.bytes});
    coded.base_picture = plain.picture();
    send(refined_plain, coded);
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
