// SPDX-License-Identifier: LGPL-2.1-or-later
#include "observations.h"

#include <bit>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "camera_files/camera_file.h"
#include "encoder/regions/motion_search.h"
#include "encoder/regions/region_search.h"
#include "format/regions/surfaces/quantiser.h"
#include "format/slice/picture_store.h"
#include "format/slice/region_slice_coder.h"

namespace segdepth::train {
namespace {

constexpr std::size_t kModels = sizeof(RegionModels) / sizeof(BitModel);

template <class Value>
Value& flipped(Plane<Value>& plane, int x, int y, int flips) {
    return plane((flips & 1) != 0 ? plane.width() - 1 - x : x, (flips & 2) != 0 ? plane.height() - 1 - y : y);
}

ColourPicture read_colour(std::istream& in, const PictureFormat& format, int flips) {
    ColourPicture colour;
    for (Plane<std::uint8_t>& plane : colour.planes) {
        plane.resize(format.width, format.height);
        for (int y = 0; y < format.height; ++y) {
            for (int x = 0; x < format.width; ++x) flipped(plane, x, y, flips) = static_cast<std::uint8_t>(in.get());
        }
    }
    if (!in) throw std::runtime_error("a clip's .yuv file is missing or shorter than its depth");
    return colour;
}

bool read_picture(std::istream& in, int flips, DepthPlane& picture, int& bit_depth) {
    std::string magic;
    int width = 0;
    int height = 0;
    int most = 0;
    if (!(in >> magic)) return false;
    if (!(in >> width >> height >> most) || magic != "P5" || width < 1 || height < 1)
        throw std::runtime_error("not a binary PGM file");
    in.get();
    bit_depth = most > 255 ? 16 : 8;
    picture.resize(width, height);
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            const int high = most > 255 ? in.get() : 0;
            flipped(picture, x, y, flips) = static_cast<Sample>(high * 256 + in.get());
        }
    }
    if (!in) throw std::runtime_error("the PGM file ends early");
    return true;
}

Move describe_move(const Trail& trail, const Hint& hint, int direction) {
    const ContourInputs inputs = contour_inputs(trail, hint);
    Move move{inputs.moves, {}, 0, {}, direction != trail.heading(), direction != inputs.back};
    const auto add = [&move](int row) { move.rows[move.row_count++] = static_cast<std::int16_t>(row); };
    std::ranges::for_each(inputs.rows, add);
    add(repetition_row(inputs.moves, longest_repetition(trail.axes, trail.length)));
    if (hint.predicted >= 0) std::ranges::for_each(patch_rows(hint.patch, trail.heading(), inputs.back), add);
    if (hint.colour != nullptr) move.colour = hint.colour->features(hint.in_colour, trail.heading(), inputs.back);
    return move;
}

void note_moves(const Contours& contours, const ContourHints& hints, std::vector<Move>& moves) {
    for (const Stroke& stroke : contours.strokes) {
        Trail trail;
        Point at = stroke.start;
        for (const int move : contours.moves_of(stroke)) {
            const Hint hint = hints.at(at);
            if (trail.length > 0) moves.push_back(describe_move(trail, hint, move));
            trail = trail.after(move, hint);
            at = at + kSteps[move];
        }
    }
}

// Writes the slice again from untrained models, which then hold its own frequencies.
void note_models(RegionSliceCoder coder, const PictureFormat& format, int qp, const SliceReferences& references,
                 RegionHistory history, std::vector<Tally>& tallies) {
    history.models = {};
    DepthPlane out(format.width, format.height);
    RangeWriter writer;
    coder.code(writer, format, qp, references, history, {}, -1, out.view());
    const auto models = std::bit_cast<std::array<BitModel, kModels>>(history.models);
    tallies.resize(kModels);
    for (std::size_t i = 0; i < kModels; ++i) {
        tallies[i].ones += models[i].probability() / 65536.0 * (models[i].seen() + 1) - 0.5;
        tallies[i].seen += models[i].seen();
    }
}

void stack_views(const CameraFile& file, PictureFormat& format) {
    const int height = file.select({}).front().height;
    if (height == 0 || format.height % height != 0)
        throw std::runtime_error("a clip's depth is no stack of its cameras' views");
    format.views = std::exchange(format.height, height) / height;
    format.cameras = file.select({format.views, {}, {}, {}});
}

void observe_view(DepthView depth, const RegionTables& tables, int qp, Preset preset, PictureStore& store,
                  Observations& observations) {
    const PictureFormat& format = store.format();
    const SliceReferences references = store.references(0);
    SearchTarget target{depth, {}, {}, {}, lambda_of(qp), step_of(qp), format.max_value()};
    RegionHistory& history = store.history(0).regions;
    RegionSliceCoder coder;
    SlicePrediction& prediction = coder.prediction;
    prediction.temporal = !references.filled.empty();
    prediction.inter_view = !references.warped.empty();
    prediction.hinted_by_view = prediction.temporal && prediction.inter_view;
    if (prediction.temporal) MotionSearch().search(target, references.filled, 0, prediction.motion);
    RegionContext context = coder.predict(format, qp, references);
    context.hints.tables = &tables;
    target.predictions = context.predictions;
    target.hints = context.hints;
    RegionSearch search;
    if (!search.search(target, preset, coder.regions)) throw std::runtime_error("a clip is too noisy for regions");
    coder.start_contours(references);
    search.finish(target, history.models, preset, coder.regions);
    note_moves(coder.regions.contours, context.hints, observations.moves);
    note_models(coder, format, qp, references, history, observations.tallies);
    RangeWriter writer;
    coder.code(writer, format, qp, references, history, {}, -1, store.output(0));
}

}  // namespace

void observe(const std::string& clip, const RegionTables& tables, bool guided, int qp, int flips, Preset preset,
             Observations& observations) {
    const std::string path = clip + ".pgm";
    std::ifstream in(path, std::ios::binary);
    std::ifstream colour_in(clip + ".yuv", std::ios::binary);
    const bool has_cameras = std::ifstream(clip + ".json").good();
    if (has_cameras) flips = 0;
    DepthPlane picture;
    int bit_depth = 8;
    if (!read_picture(in, flips, picture, bit_depth)) throw std::runtime_error("cannot read " + path);
    PictureFormat format{picture.width(), picture.height(), 1, bit_depth, -1, {}};
    if (has_cameras) stack_views(CameraFile::load(clip + ".json"), format);

    PictureStore store(format);
    ColourEdges edges;
    bool key = true;
    do {
        if (picture.width() != format.width || picture.height() != format.height * format.views)
            throw std::runtime_error(path + " changes size");
        store.start_picture(key, 1);
        for (int view = 0; view < format.views; ++view) {
            if (guided) edges.assign(read_colour(colour_in, format, flips));
            store.start_view(view, true, guided ? &edges : nullptr);
            if (key) store.history(0).regions.models = RegionModels::from_priors(tables.priors);
            observe_view(picture.view().rows(view * format.height, format.height), tables, qp, preset, store,
                         observations);
        }
        key = guided;
    } while (read_picture(in, flips, picture, bit_depth));
}

}  // namespace segdepth::train
