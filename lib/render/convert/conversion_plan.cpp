// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/convert/conversion_plan.h"

#include <cmath>
#include <iterator>
#include <string>

namespace segdepth {
namespace {

constexpr SampleType kSixteenBits{16, false};
constexpr SampleType kFloats{32, true};

void require(bool holds, const std::string& remedy) {
    if (!holds) throw Error(Fault::invalid_argument, remedy);
}

bool is_limited(Interval interval) { return std::isfinite(interval.low) || std::isfinite(interval.high); }
bool has_planes(const DepthMeaning& meaning) { return meaning.znear > 0 || meaning.zfar > 0; }

// Planes make sense only for inverse depth, so they ask for it.
DepthKind wanted_kind(const ConvertSettings& settings) {
    const bool implied = settings.normalise || (settings.to.kind == DepthKind::unknown && has_planes(settings.to));
    return implied ? DepthKind::inverse : settings.to.kind;
}

DepthKind assumed_kind(const ConvertSettings& settings, const DepthMeaning& known) {
    if (known.kind != DepthKind::unknown) return known.kind;
    if (known.unit > 0) return DepthKind::distance;
    if (has_planes(known) || settings.normalise) return DepthKind::inverse;
    return settings.to == DepthMeaning{} ? DepthKind::unknown : DepthKind::distance;
}

SampleMeaning input_meaning(const ConvertSettings& settings, SampleType type,
                            const std::optional<StreamHeader>& source) {
    SampleMeaning from = sample_meaning(type, source, settings.from, settings.from_near_zero);
    from.camera.meaning.kind = assumed_kind(settings, from.camera.meaning);
    if (settings.focal_baseline > 0) {
        from.camera.focal_baseline = settings.focal_baseline;
        from.camera.disparity_offset = settings.disparity_offset;
    }
    require(!settings.from_limited_range || (!type.is_float && !settings.unpack),
            "from_range=limited is for integer video, not for floats or packed depth");
    // The default hole, 0, lies below video range; once expanded, 0 is the end of the scale.
    if (!settings.from_limited_range || settings.from_holes)
        from.holes = hole_values(from, source, settings.from_holes);
    return from;
}

DepthMeaning output_meaning(const ConvertSettings& settings, const SampleMeaning& from, SampleType type) {
    if (settings.normalise) return {DepthKind::inverse, 0, 0, 0};
    const DepthKind wanted = wanted_kind(settings);
    DepthMeaning base = from.camera.meaning;
    if (wanted != DepthKind::unknown && wanted != base.kind) {
        base = {wanted, 0, 0, 0};
        require(settings.to.unit > 0 || type.is_float || wanted == DepthKind::inverse,
                "integer distances and disparities need a unit: give unit, such as 0.001 for millimetres");
    } else if (base.kind == DepthKind::inverse) {
        if (type != from.type || has_planes(settings.to)) base.unit = 0;  // it fills the scale of its new type
    } else {
        base.unit = from.unit();
    }
    const DepthMeaning meaning = overridden(base, settings.to);
    check_meaning(meaning);
    return meaning;
}

std::vector<float> output_holes(const ConvertSettings& settings, const ConversionPlan& plan) {
    if (settings.holes) return hole_values(plan.to, std::nullopt, settings.holes);
    if (plan.to.type.is_float) return {};
    const bool same_values = !plan.through_distance && !settings.normalise && plan.factor == 1 && !plan.from.near_zero;
    if (same_values && !plan.from.type.is_float && !plan.from.holes.empty() &&
        plan.from.holes.front() <= plan.to.type.full_scale()) {
        return {plan.from.holes.front()};
    }
    const bool may_overflow = !same_values && plan.to.kind() != DepthKind::inverse && !settings.from_limited_range;
    const bool may_have_holes = plan.from.type.is_float || !plan.from.holes.empty() || is_limited(settings.kept) ||
                                may_overflow || settings.overflow == Overflow::hole;
    return may_have_holes ? std::vector<float>{0} : std::vector<float>{};
}

// `prefix` makes the names of that side's options.
void require_distances(const SampleMeaning& side, const std::string& prefix) {
    if (side.metric_scale()) return;
    const std::string which = prefix.empty() ? "the output" : "the input";
    require(side.kind() != DepthKind::distance,
            "the input's unit is not known: give from_unit, such as 0.001 for millimetres. If it is not distance, give "
            "from_kind too");
    require(side.kind() != DepthKind::disparity,
            "between disparity and distance, give focal (pixels) and baseline (metres). If the input is disparity "
            "already, say from_kind=disparity");
    throw Error(Fault::invalid_argument, "the inverse depth of " + which + " has no range: give " + prefix +
                                             "znear and " + prefix + "zfar, or normalize=1 for relative depth");
}

}  // namespace

void check_settings(const ConvertSettings& settings) {
    check_meaning(settings.from);
    check_meaning(settings.to);
    require(settings.kept.low < settings.kept.high, "min must be less than max");
    require(settings.normalised.low < settings.normalised.high, "low must be less than high");
    require(settings.normalise || !is_limited(settings.normalised),
            "low and high have an effect only with normalize=1");
    require(!settings.normalise || settings.to == DepthMeaning{},
            "normalize=1 gives relative depth, which has no kind, unit or planes to choose; from_kind and its kin "
            "describe the input");
    require(!has_planes(settings.to) || wanted_kind(settings) == DepthKind::inverse,
            "znear and zfar are the planes of an inverse output. from_znear and from_zfar describe the input, and min "
            "and max cut depth off");
    require(!settings.holes || settings.holes->size() <= 1, "invalid takes one value; from_invalid takes several");
    require(!settings.type || !settings.pack, "pack chooses the format, so leave format out");
    if (const auto& type = settings.type) {
        require(type->is_float ? type->bit_depth == 16 || type->bit_depth == 32
                               : type->bit_depth >= 8 && type->bit_depth <= 16,
                "the format must have integers of 8 to 16 bits, or floats of 16 or 32");
    }
}

SampleType output_type(const ConvertSettings& settings, SampleType input) {
    if (settings.pack) return settings.pack->type();
    if (settings.type) return *settings.type;
    if (wanted_kind(settings) == DepthKind::inverse) return kSixteenBits;
    if (settings.to.unit > 0) return settings.to.unit < 1 ? kSixteenBits : kFloats;
    if (settings.to.kind != DepthKind::unknown) return kFloats;
    if (settings.unpack) input = settings.unpack->type();
    return input.bit_depth > 16 || input.is_float ? kFloats : input;
}

ConversionPlan plan_conversion(const ConvertSettings& settings, const SegdepthImage& image, ByteSpan header) {
    check_limits(image.width, image.height, 1);
    ConversionPlan plan;
    if (!settings.unpack) plan.source = current_header(header, image);
    const int views = plan.source ? plan.source->format.views : 1;
    require(views == 1, "the depth holds several views in one picture: split them with segdepthrecon=views=" +
                            std::to_string(views));

    plan.from = input_meaning(settings, settings.unpack ? settings.unpack->type() : sample_type_of(image), plan.source);
    plan.to = {output_type(settings, sample_type_of(image)), plan.from.camera, {}};
    plan.to.camera.meaning = output_meaning(settings, plan.from, plan.to.type);
    const DepthMeaning& from = plan.from.camera.meaning;
    const DepthMeaning& to = plan.to.camera.meaning;

    plan.through_distance =
        !settings.normalise && (from.kind != to.kind || from.znear != to.znear || from.zfar != to.zfar);
    if (plan.through_distance) {
        require_distances(plan.from, "from_");
        require_distances(plan.to, "");
    } else if (!settings.normalise && plan.from.unit() != plan.to.unit()) {
        if (plan.from.unit() == 0) require_distances(plan.from, "from_");
        plan.factor = plan.from.unit() / plan.to.unit();
    }
    require(settings.focal_baseline == 0 || from.kind == DepthKind::disparity || to.kind == DepthKind::disparity,
            "focal and baseline are for disparity: give from_kind=disparity or kind=disparity");
    plan.to.holes = output_holes(settings, plan);
    return plan;
}

StreamHeader output_header(const ConversionPlan& plan, int width, int height) {
    const SampleType type = plan.to.type;
    StreamHeader header = inherit_header({}, {width, height, type.bit_depth, type.is_float}, [](const std::string&) {});
    header.meaning = plan.to.camera.meaning;
    if (!type.is_float) header.format.invalid = plan.to.holes.empty() ? -1 : static_cast<int>(plan.to.holes.front());
    if (type.is_float) {
        std::ranges::copy_if(plan.to.holes, std::back_inserter(header.other_invalid),
                             [](float hole) { return std::isfinite(hole); });
    }
    if (plan.source) header.poses = plan.source->poses;
    if (plan.source && !plan.source->format.cameras.empty()) {
        header.format.cameras = {plan.to.camera};
        header.format.cameras.front().zero_sample = ZeroSample::unstated;
    }
    return header;
}

}  // namespace segdepth
