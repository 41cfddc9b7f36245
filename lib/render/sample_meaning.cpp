// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/sample_meaning.h"

#include <limits>
#include <string>
#include <utility>

#include "base/number_text.h"
#include "description/value_text.h"
#include "image/depth_image.h"
#include "image/image.h"

namespace segdepth {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

void check_fits(float hole, SampleType type) {
    if (type.is_float || (hole >= 0 && hole <= static_cast<float>(type.full_scale()) && hole == std::floor(hole))) {
        return;
    }
    throw Error(Fault::invalid_argument, "the 'no reading' value " + number_text(hole) + " cannot occur in " +
                                             std::to_string(type.bit_depth) + "-bit samples");
}

}  // namespace

HoleValues parse_hole_values(const char* text, std::string_view option) {
    std::string list = text ? text : "auto";
    if (list == "auto") return std::nullopt;
    if (list == "none") return std::vector<float>();
    std::ranges::replace(list, '|', ',');  // a comma would end a filter's options
    try {
        return parse_invalid_values(list);
    } catch (const Error&) {
        throw Error(Fault::invalid_argument,
                    std::string(option) + " takes auto, none or numbers such as 0|65535, not '" + text + "'");
    }
}

double SampleMeaning::unit() const {
    if (camera.meaning.unit > 0) return camera.meaning.unit;
    if (kind() == DepthKind::unknown) return 0;
    if (kind() == DepthKind::distance) return type.is_float ? 1 : 0;
    return kind() == DepthKind::disparity ? 1 : 1 / type.full_scale();
}

std::optional<DepthScale> SampleMeaning::metric_scale() const {
    Camera complete = camera;
    complete.meaning.unit = unit();
    if (kind() == DepthKind::disparity && camera.focal_baseline <= 0 && !type.is_float) {
        // Like the renderer, take such disparity to run from zfar to znear over its full scale.
        complete.meaning.kind = DepthKind::inverse;
        complete.meaning.unit = 1 / type.full_scale();
    }
    const bool lacks_baseline = complete.meaning.kind == DepthKind::disparity && camera.focal_baseline <= 0;
    if (complete.meaning.unit == 0 || lacks_baseline || !DepthScale::known_for(complete)) return std::nullopt;
    return DepthScale(complete, std::min(type.bit_depth, 16));
}

Interval SampleMeaning::values_within(Interval limits) const {
    const std::optional<DepthScale> scale = metric_scale();
    if (!scale) return limits;
    if (scale->reciprocal()) return {limits.low * scale->slope(), limits.high * scale->slope()};
    const double far = upright(std::isinf(limits.high) ? -kInfinity : scale->sample(1 / limits.high));
    const double near = upright(limits.low > 0 ? scale->sample(1 / limits.low) : kInfinity);
    return near_zero ? Interval{near, far} : Interval{far, near};
}

Interval SampleMeaning::limits_of(Interval values) const {
    const std::optional<DepthScale> scale = metric_scale();
    if (!scale) return values;
    if (!larger_is_farther()) std::swap(values.low, values.high);
    return {distance_of(*scale, upright(values.low)), distance_of(*scale, upright(values.high))};
}

double distance_of(const DepthScale& scale, double value) {
    if (scale.reciprocal()) return value / scale.slope();
    const double inverse = scale.inverse_depth(value);
    return inverse > 0 ? 1 / inverse : kInfinity;
}

std::optional<StreamHeader> current_header(ByteSpan header, const SegdepthImage& image) {
    if (header.empty()) return std::nullopt;
    // Its warnings advise the encoder's options. Whoever needs what was lost says so in its own terms.
    StreamHeader current = inherit_header(header, {image.width, image.height, image.bit_depth, image.is_float != 0},
                                          [](const std::string&) {});
    std::vector<Pose> poses = read_stream_header(header).poses;
    if (std::ssize(poses) == current.format.views) current.poses = std::move(poses);
    return current;
}

SampleMeaning sample_meaning(SampleType type, const std::optional<StreamHeader>& header, DepthMeaning stated,
                             bool near_zero) {
    if (near_zero && stated.kind != DepthKind::unknown && stated.kind != DepthKind::inverse) {
        throw Error(Fault::invalid_argument, "near at 0 describes inverse depth, not distance or disparity");
    }
    if (near_zero) stated.kind = DepthKind::inverse;
    SampleMeaning meaning{type, {}, {}, near_zero};
    if (header && !header->format.cameras.empty()) meaning.camera = header->format.cameras.front();
    DepthMeaning known = header ? header->meaning : DepthMeaning{};
    // A unit means something else in each kind.
    if (stated.kind != DepthKind::unknown && known.kind != DepthKind::unknown && stated.kind != known.kind) {
        known.unit = 0;
    }
    meaning.camera.meaning = overridden(known, stated);
    check_meaning(meaning.camera.meaning);
    return meaning;
}

std::vector<float> hole_values(const SampleMeaning& meaning, const std::optional<StreamHeader>& header,
                               const HoleValues& stated) {
    if (stated) {
        for (const float hole : *stated) check_fits(hole, meaning.type);
        return *stated;
    }
    std::vector<float> holes = header ? header->other_invalid : std::vector<float>();
    if (header && !meaning.type.is_float) {
        // A stream's 0 is only the encoder's default, and must not erase what is known to be depth.
        const bool zero_is_depth = meaning.near_zero || meaning.camera.zero_sample == ZeroSample::depth;
        if (header->format.invalid >= (zero_is_depth ? 1 : 0)) holes.insert(holes.begin(), header->format.invalid);
        return holes;
    }
    // In inverse depth 0 is the far plane, where skies lie.
    const bool wide = !meaning.type.is_float && meaning.type.bit_depth > 8;
    if (meaning.kind() == DepthKind::distance || (wide && meaning.kind() != DepthKind::inverse)) holes.push_back(0);
    return holes;
}

void read_values(const SegdepthImage& image, Plane<float>& values) {
    check_image(image);
    values.resize(image.width, image.height);
    if (image.is_float) {
        import_depth(image, values.view());
        return;
    }
    DepthPlane storage;
    const DepthView samples = borrow_depth(image, storage);
    for (int y = 0; y < image.height; ++y) std::copy_n(samples.row(y), image.width, values.row(y));
}

std::vector<float> sorted_readings(const Plane<float>& values, const SampleMeaning& meaning) {
    constexpr std::size_t kWanted = 4096;
    // Counting readings, not pixels, serves sparse lidar too. An odd stride does not stay in the same few columns.
    const std::size_t count = std::count_if(values.data(), values.data() + values.area(),
                                            [&](float value) { return meaning.is_reading(value); });
    const std::size_t stride = count / kWanted | 1;
    std::vector<float> readings;
    for (std::size_t i = 0, until_next = 0; i < values.area(); ++i) {
        if (!meaning.is_reading(values[i]) || until_next-- > 0) continue;
        readings.push_back(values[i]);
        until_next = stride - 1;
    }
    std::ranges::sort(readings);
    return readings;
}

}  // namespace segdepth
