// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's conversion of depth.
#include "render/convert/converter.h"

#include <cmath>

#include "api/barrier.h"
#include "api/reserved.h"
#include "segdepth/tools.h"

using namespace segdepth;

namespace {

std::optional<BytePacking> packing_of(const char* order, const char* option) {
    return order && *order ? std::optional(BytePacking(order, option)) : std::nullopt;
}

ConvertSettings translated(const SegdepthConverterSettings& s) {
    check_reserved(s);
    if (static_cast<unsigned>(s.overflow) > SEGDEPTH_OVERFLOW_ERROR) {
        throw Error(Fault::invalid_argument, "overflow must be auto, hole, clip or error");
    }
    const bool has_rig = s.focal != 0 || s.baseline != 0 || s.disparity_offset != 0;
    if (has_rig && !(s.focal > 0 && s.baseline > 0 && std::isfinite(s.focal * s.baseline + s.disparity_offset))) {
        throw Error(Fault::invalid_argument, "give both focal (pixels) and baseline (metres), finite and above 0");
    }
    return {.unpack = packing_of(s.unpack, "unpack"),
            .from = from_api(s.from),
            .from_holes = parse_hole_values(s.from_invalid, "from_invalid"),
            .from_limited_range = s.from_limited_range != 0,
            .from_near_zero = s.from_near_zero != 0,
            .kept = {s.min, s.max},
            .to = from_api(s.to),
            .holes = parse_hole_values(s.invalid, "invalid"),
            .type = s.bit_depth ? std::optional(SampleType{s.bit_depth, s.is_float != 0}) : std::nullopt,
            .pack = packing_of(s.pack, "pack"),
            .overflow = static_cast<Overflow>(s.overflow),
            .normalise = s.normalise != 0,
            .normalised = {s.low, s.high},
            .focal_baseline = s.focal * s.baseline,
            .disparity_offset = s.disparity_offset};
}

}  // namespace

struct SegdepthConverter {
    Converter converter;
    Bytes header;
};

void segdepth_converter_defaults(SegdepthConverterSettings* settings) {
    if (!settings) return;
    *settings = {};
    settings->min = settings->low = kUnlimited.low;
    settings->max = settings->high = kUnlimited.high;
}

SegdepthStatus segdepth_converter_open(const SegdepthConverterSettings* settings, SegdepthConverter** converter) {
    return guarded([&] {
        required(converter) = nullptr;
        *converter = new SegdepthConverter{Converter(translated(required(settings)), settings->warner), {}};
    });
}

SegdepthStatus segdepth_converter_format(const SegdepthConverter* converter, SegdepthImage* image, int* needs_alpha) {
    return guarded([&] {
        const ConvertSettings& settings = required(converter).converter.settings();
        const SampleType input = sample_type_of(required(image));
        const SampleType type = settings.pack ? SampleType{} : output_type(settings, input);
        required(needs_alpha) = settings.pack && settings.pack->uses('a');
        image->model = settings.pack && !settings.pack->uses('y') ? SEGDEPTH_MODEL_RGB : SEGDEPTH_MODEL_GREY;
        image->bit_depth = type.bit_depth;
        image->is_float = type.is_float;
    });
}

SegdepthStatus segdepth_converter_header(SegdepthConverter* converter, const SegdepthDepthMap* input,
                                         SegdepthBytes* header) {
    return guarded([&] {
        SegdepthConverter& self = required(converter);
        const ConvertSettings& settings = self.converter.settings();
        const SegdepthImage& image = required(input).image;
        const ConversionPlan plan = plan_conversion(settings, image, from_api(input->header));
        self.header = settings.pack ? Bytes() : write_stream_header(output_header(plan, image.width, image.height));
        required(header) = to_api(ByteSpan(self.header));
    });
}

SegdepthStatus segdepth_convert(SegdepthConverter* converter, const SegdepthDepthMap* input,
                                const SegdepthDepthMap* output) {
    return guarded([&] {
        const SegdepthDepthMap& source = required(input);
        check_reserved(source);
        required(converter).converter.convert(source, from_api(source.header), required(output));
    });
}

SegdepthStatus segdepth_converter_range(const SegdepthConverter* converter, double* low, double* high) {
    return guarded([&] {
        const Interval range = required(converter).converter.normalised_limits().value_or(Interval{NAN, NAN});
        required(low) = range.low;
        required(high) = range.high;
    });
}

void segdepth_converter_close(SegdepthConverter* converter) { delete converter; }
