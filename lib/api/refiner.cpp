// SPDX-License-Identifier: LGPL-2.1-or-later
// The C API's colour-guided refinement.
#include "render/refine/refiner.h"

#include "api/barrier.h"
#include "api/reserved.h"
#include "description/description.h"
#include "format/predict/multilateral.h"
#include "render/depth_values.h"
#include "render/input_view.h"
#include "segdepth/render.h"

using namespace segdepth;

namespace {

void require(bool holds, const char* remedy) {
    if (!holds) throw Error(Fault::invalid_argument, remedy);
}

RefineSettings checked(const SegdepthRefinerSettings& s) {
    check_reserved(s);
    const bool averages = s.mode == SEGDEPTH_REFINE_MULTILATERAL;
    require(averages || s.mode == SEGDEPTH_REFINE_SELECT, "`mode` must be select or multilateral");
    require(s.radius >= 0 && s.radius <= kMaxRefineRadius, "`radius` must be 1 to 16, or 0 for the default");
    for (const double value : {s.sigma_space, s.sigma_depth, s.sigma_colour, s.threshold}) {
        require(value >= 0 && value <= 1e9, "sigmas and `threshold` must lie between 0 and 1e9");
    }
    require(averages || s.sigma_depth == 0, "`sigma_depth` has an effect only with `mode`=multilateral");
    return {averages ? RefineMode::multilateral : RefineMode::select,
            s.radius,
            s.sigma_space,
            s.sigma_depth,
            s.sigma_colour,
            s.threshold};
}

}  // namespace

struct SegdepthRefiner {
    explicit SegdepthRefiner(const SegdepthRefinerSettings& s)
        : settings(checked(s)),
          meaning(from_api(s.meaning)),
          reading(DepthReading{meaning, s.invalid, s.near_zero != 0, s.sky}.completed()),
          invalid(s.invalid),
          any_size(s.any_size != 0),
          fill(s.fill != 0),
          pool(s.threads),
          refiner(pool) {}

    RefineSettings settings;
    DepthMeaning meaning;
    DepthReading reading;  // `meaning` and `invalid` are as stated, and go into the header
    int invalid;
    bool any_size;
    bool fill;
    ThreadPool pool;
    Refiner refiner;
    DepthValues depth;
    Bytes header;
    Warnings warnings;
};

void segdepth_refiner_defaults(SegdepthRefinerSettings* settings) {
    if (!settings) return;
    *settings = {};
    settings->invalid = SEGDEPTH_INVALID_AUTO;
    settings->threads = 1;
}

SegdepthStatus segdepth_refiner_open(const SegdepthRefinerSettings* settings, SegdepthRefiner** refiner) {
    return guarded([&] {
        required(refiner) = nullptr;
        *refiner = new SegdepthRefiner(required(settings));
    });
}

SegdepthStatus segdepth_refine(SegdepthRefiner* refiner, const SegdepthSourceView* view, const SegdepthImage* refined) {
    return guarded([&] {
        SegdepthRefiner& self = required(refiner);
        const SegdepthSourceView& source = required(view);
        check_reserved(source);
        const InputView input(source.depth, source.colour, from_api(source.header));
        const SegdepthImage& out = required(refined);
        check_view_size(out.width, out.height);
        require(self.any_size || (out.width == source.colour.width && out.height == source.colour.height),
                "the refined depth must have the colour's size. Did that size change?");
        require(out.bit_depth == source.depth.bit_depth && out.is_float == source.depth.is_float,
                "the refined depth must have the input's sample type");
        input.check_shapes(self.warnings);
        const DepthReading& reading = self.reading;
        const DepthKind kind = input.meaning(input.camera(), reading.meaning).kind;
        self.depth.read(source.depth, input.invalid(input.camera(), kind, reading.invalid),
                        input.other_invalid(reading.invalid),
                        static_cast<float>(std::min<double>(reading.sky, kEndless)));
        self.refiner.set_colour(source.colour, out.width, out.height);
        self.refiner.refine(self.depth.values(), source.depth, self.settings);
        if (self.fill) self.refiner.fill(self.depth.values(), kind == DepthKind::distance || reading.near_zero);
        self.depth.write_unmoved(self.depth.values().view(), out);
    });
}

SegdepthStatus segdepth_refiner_header(SegdepthRefiner* refiner, int width, int height, SegdepthBytes* header) {
    return guarded([&] {
        SegdepthRefiner& self = required(refiner);
        if (required(header).size == 0) return;
        StreamHeader stream = read_stream_header(from_api(*header));
        check_single_view(stream);
        check_view_size(width, height);
        stream.format.width = width;
        stream.format.height = height;
        apply_overrides({self.meaning, {}, {}}, stream);
        if (self.invalid != SEGDEPTH_INVALID_AUTO && !stream.is_float() && self.invalid <= stream.format.max_value()) {
            stream.format.invalid = self.invalid;
        }
        if (self.invalid != SEGDEPTH_INVALID_AUTO) stream.other_invalid.clear();
        self.header = write_unguided_header(stream);
        *header = to_api(ByteSpan(self.header));
    });
}

const char* segdepth_refiner_warning(SegdepthRefiner* refiner) { return refiner ? refiner->warnings.take() : nullptr; }

void segdepth_refiner_close(SegdepthRefiner* refiner) { delete refiner; }
