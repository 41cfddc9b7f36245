// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's comparison of depth pictures.
#include <cmath>
#include <limits>
#include <string>

#include "api/barrier.h"
#include "api/reserved.h"
#include "image/image.h"
#include "render/metrics/comparison.h"
#include "render/sample_meaning.h"
#include "segdepth/tools.h"

using namespace segdepth;

namespace {

struct Side {
    explicit Side(const SegdepthDepthMap& map) : image(map.image) {
        check_reserved(map);
        check_image(image);
        header = current_header(from_api(map.header), image);
        check_limits(image.width, image.height / (header ? header->format.views : 1), 1);
        meaning = sample_meaning(sample_type_of(image), header, {}, false);
    }

    SegdepthImage image;
    std::optional<StreamHeader> header;
    SampleMeaning meaning;
};

std::string size_text(const SegdepthImage& image) {
    return std::to_string(image.width) + "x" + std::to_string(image.height);
}

void check_comparable(const Side& depth, const Side& reference) {
    if (depth.image.width != reference.image.width || depth.image.height != reference.image.height) {
        throw Error(Fault::invalid_argument, "the depth is " + size_text(depth.image) + " and the reference " +
                                                 size_text(reference.image) + "; they must have one size");
    }
    const DepthMeaning& a = depth.meaning.camera.meaning;
    const DepthMeaning& b = reference.meaning.camera.meaning;
    if (overridden(a, b) != overridden(b, a)) {
        throw Error(Fault::invalid_argument,
                    "the depth and the reference differ in kind, unit or planes; convert one with depthconvert");
    }
}

// A side without a header is usually the other's source, so the same values are its holes.
Plane<float> readings_of(const Side& side, const Side& other, const HoleValues& stated) {
    const Side& described = !side.header && side.meaning.type == other.meaning.type ? other : side;
    SampleMeaning meaning = described.meaning;
    meaning.holes = hole_values(meaning, described.header, stated);
    Plane<float> values;
    read_values(side.image, values);
    std::replace_if(
        values.data(), values.data() + values.area(), [&](float value) { return !meaning.is_reading(value); },
        std::numeric_limits<float>::quiet_NaN());
    return values;
}

}  // namespace

SegdepthStatus segdepth_compare(const SegdepthDepthMap* depth, const SegdepthDepthMap* reference,
                                const SegdepthCompareSettings* settings, SegdepthMetrics* metrics) {
    return guarded([&] {
        const SegdepthCompareSettings given = settings ? *settings : SegdepthCompareSettings{};
        check_reserved(given);
        if (!(given.flying_distance >= 0)) throw Error(Fault::invalid_argument, "flying_distance must not be negative");
        const HoleValues holes = parse_hole_values(given.invalid, "invalid");
        const Side first(required(depth));
        const Side second(required(reference));
        check_comparable(first, second);
        required(metrics) = compare(readings_of(first, second, holes).view(), readings_of(second, first, holes).view(),
                                    given.flying_distance);
    });
}

SegdepthStatus segdepth_add_metrics(SegdepthMetrics* total, const SegdepthMetrics* more) {
    return guarded([&] { required(total) = combined(required(total), required(more)); });
}
