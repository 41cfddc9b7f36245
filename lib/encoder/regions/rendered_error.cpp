// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/rendered_error.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/blur.h"

namespace segdepth {
namespace {

constexpr int kOne = ViewTransfer::kOne;

// Depth that no rendered view shows still counts for this much, so that it stays fit for other viewpoints.
constexpr float kFloor = 0.1F;
constexpr float kFloorOfWeights = 0.2F;
// The model knows one pair of cameras, and so overrates a slipped edge where a renderer has further views to blend.
// There, no error counts for more than this many times its square in depth.
constexpr float kRigCeiling = 4;

float fetch(const ColourPicture& colour, const ViewTransfer& transfer, Point place, int sample) {
    const auto luma = colour.luma().view();
    const auto point = transfer(place.x, place.y, sample);
    if (!point) return luma(place.x, place.y);
    const int x = point->x >> ViewTransfer::kFractionBits;
    const int y = point->y >> ViewTransfer::kFractionBits;
    const int across = point->x & (kOne - 1);
    const int down = point->y & (kOne - 1);
    const auto in_row = [&](int row) {
        return luma.clamped(x, row) * (kOne - across) + luma.clamped(x + 1, row) * across;
    };
    return static_cast<float>(in_row(y) * (kOne - down) + (down != 0 ? in_row(y + 1) * down : 0)) / (kOne * kOne);
}

// A rig in which the near plane moves `shift` pixels to the left.
std::pair<Camera, Camera> shifted_pair(const PictureFormat& format, double shift) {
    Camera camera;
    camera.intrinsics.fx = camera.intrinsics.fy = 1;
    camera.meaning = format.meaning;
    if (camera.meaning.kind != DepthKind::distance || camera.meaning.znear <= 0) {
        camera.meaning = {DepthKind::inverse, 0, 1, std::numeric_limits<double>::infinity()};
    }
    const double far = camera.meaning.zfar > 0 ? 1 / camera.meaning.zfar : 0;
    Camera target = camera;
    target.position[0] = shift / (1 / camera.meaning.znear - far);
    target.intrinsics.cx = target.position[0] * far;
    return {camera, target};
}

}  // namespace

Viewpoint::Viewpoint(const ViewFormat& format, const SourceView& own, const Camera& target, const SourceView* partner,
                     DepthView decoded)
    : own_(own),
      to_target_(own.camera, target, format),
      to_own_(target, own.camera, format),
      partner_decoded_(!decoded.empty()) {
    Seen seen;
    warp_view(own.depth, to_target_, seen.origins, seen.depth);
    const Point centre{format.width / 2, format.height / 2};
    const int sample = seen.depth(centre.x, centre.y);
    const auto slip = [&](int other) {
        const auto a = to_own_(centre.x, centre.y, sample);
        const auto b = to_own_(centre.x, centre.y, other);
        return a && b ? std::abs(a->x - b->x) + std::abs(a->y - b->y) : 0;
    };
    while (tolerance_ < 1 << (format.bit_depth - 3) && slip(sample + tolerance_) < 2 * kOne)
        tolerance_ += 1 + tolerance_ / 4;

    partner_.origins.assign(format.width, format.height, -1);
    if (partner != nullptr) {
        partner_colour_ = partner->colour;
        to_partner_.emplace(target, partner->camera, format);
        warp_view(partner->depth, ViewTransfer(partner->camera, target, format), partner_.origins, partner_.depth);
    }
    true_depth_.resize(format.width, format.height);
    true_luma_.resize(format.width, format.height);
    for (Point place; place.y < format.height; ++place.y) {
        for (place.x = 0; place.x < format.width; ++place.x) {
            const int other = partner_.at(place);
            const int mine = other < 0 ? seen.depth(place.x, place.y) : seen.at(place);
            true_depth_(place.x, place.y) =
                static_cast<Sample>(mine < 0 || (other >= 0 && to_target_.nearer(other, mine)) ? other : mine);
            true_luma_(place.x, place.y) = blend(place, mine, other);
        }
    }
    if (partner != nullptr && partner_decoded_)
        warp_view(decoded, ViewTransfer(partner->camera, target, format), partner_.origins, partner_.depth);
}

// Each depth is -1 where its view shows nothing, but not both.
float Viewpoint::blend(Point place, int own, int partner) const {
    if (partner < 0 || !to_partner_ || (own >= 0 && hides(own, partner)))
        return fetch(*own_.colour, to_own_, place, own);
    const float other = fetch(*partner_colour_, *to_partner_, place, partner);
    return own < 0 || hides(partner, own) ? other : (other + fetch(*own_.colour, to_own_, place, own)) / 2;
}

float Viewpoint::error_at(Point place, int sample) const {
    int partner = partner_.at(place);
    if (!partner_decoded_ && partner >= 0) partner = hides(true_depth_(place.x, place.y), partner) ? -1 : sample;
    const float error = blend(place, sample, partner) - true_luma_(place.x, place.y);
    return error * error;
}

// A pixel drawn too near spoils the place where it lands. One drawn too far spoils the place that it leaves, and
// where it lands as well if it has left its surface.
float Viewpoint::error(Point pixel, int sample) const {
    const auto visible_place = [&](const std::optional<ViewTransfer::Landing>& point) -> std::optional<Point> {
        if (!point || !true_depth_.contains(point->column(), point->row())) return std::nullopt;
        if (hides(true_depth_(point->column(), point->row()), point->sample)) return std::nullopt;
        return Point{point->column(), point->row()};
    };
    const auto moved = to_target_(pixel.x, pixel.y, sample);
    const auto home = to_target_(pixel.x, pixel.y, own_.depth(pixel.x, pixel.y));
    if (!moved || !home) return 0;
    const bool farther = to_target_.nearer(home->sample, moved->sample);
    float total = 0;
    if (const auto place = visible_place(home); place && farther) total += error_at(*place, moved->sample);
    if (const auto place = visible_place(moved); place && (!farther || hides(home->sample, moved->sample)))
        total += error_at(*place, moved->sample);
    return total;
}

float RenderedError::luma_error(Point pixel, int sample) const {
    float total = 0;
    for (const Viewpoint& viewpoint : viewpoints_) total += viewpoint.error(pixel, std::clamp(sample, 0, max_value_));
    return total;
}

float RenderedError::operator()(Point pixel, float depth) const {
    const float error = depth - static_cast<float>(depth_(pixel.x, pixel.y));
    const auto sample =
        static_cast<int>(std::clamp(depth, 0.0F, 65535.0F) + 0.5F);  // NOLINT(bugprone-incorrect-roundings)
    return std::min(scale_ * luma_error(pixel, sample), ceiling_ * (error * error + 1)) + kFloor * error * error;
}

void RenderedError::weigh(int probe) {
    weights_.resize(depth_.width, depth_.height);
    for (Point pixel; pixel.y < depth_.height; ++pixel.y) {
        for (pixel.x = 0; pixel.x < depth_.width; ++pixel.x) {
            const int sample = depth_(pixel.x, pixel.y);
            const float curve =
                luma_error(pixel, sample - probe) + luma_error(pixel, sample + probe) - 2 * luma_error(pixel, sample);
            weights_(pixel.x, pixel.y) =
                std::max(curve, 0.0F) / (2 * static_cast<float>(probe) * static_cast<float>(probe));
        }
    }
}

void RenderedError::prepare(const PictureFormat& format, double max_shift, DepthView depth,
                            std::span<const ColourPicture> colour, int view, DepthView decoded, double lambda) {
    const ViewFormat view_format{format.width, format.height, format.bit_depth, format.invalid};
    const auto rows_of = [&](DepthView stack, int index) { return stack.rows(index * format.height, format.height); };
    depth_ = rows_of(depth, view);
    max_value_ = format.max_value();
    ceiling_ = format.views > 2 ? kRigCeiling : std::numeric_limits<float>::infinity();
    viewpoints_.clear();
    if (format.cameras.size() < 2) {
        const auto [camera, target] = shifted_pair(format, max_shift);
        viewpoints_.emplace_back(view_format, SourceView{camera, depth_, &colour[view]}, target, nullptr, DepthView{});
    }
    for (const int other : {view - 1, view + 1}) {
        if (format.cameras.size() < 2 || other < 0 || other >= format.views) continue;
        const SourceView own{format.cameras[view], depth_, &colour[view]};
        const SourceView partner{format.cameras[other], rows_of(depth, other), &colour[other]};
        viewpoints_.emplace_back(view_format, own, between(own.camera, partner.camera, 0.5), &partner,
                                 other < view ? rows_of(decoded, other) : DepthView{});
    }

    constexpr double kTypicalError = 0.2;  // of a coded sample, in units of sqrt(lambda)
    weigh(1 + static_cast<int>(std::min(kTypicalError * std::sqrt(lambda), max_value_ / 8.0)));
    for (int distance = 1; distance <= 4; distance *= 2) blur(weights_, distance);

    if (view == 0) {
        double total = 0;
        for (std::size_t i = 0; i < weights_.area(); ++i) total += weights_[i];
        scale_ = static_cast<float>(static_cast<double>(weights_.area()) / (total + 1e-9));
    }
    for (std::size_t i = 0; i < weights_.area(); ++i) weights_[i] = scale_ * weights_[i] + kFloorOfWeights;
}

}  // namespace segdepth
