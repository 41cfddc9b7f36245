#include "observations.h"

#include <bit>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "encoder/motion_search.h"
#include "encoder/region_search.h"
#include "picture/picture_store.h"
#include "surface/quantiser.h"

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
    if (!(in >> width >> height >> most) || magic != "P5" || width < 1 || height < 1) throw std::runtime_error("not a binary PGM file");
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

void note_moves(const Contours& contours, const ContourHints& hints, std::vector<Move>& moves) {
    for (const Stroke& stroke : contours.strokes) {
        Trail trail;
        Point at = stroke.start;
        for (const int move : contours.moves_of(stroke)) {
            const Hint hint = hints.at(at);
            if (trail.length > 0) {
                const ContourInputs inputs = contour_inputs(trail, hint);
                moves.push_back({inputs, move != trail.heading(), move != inputs.back});
            }
            trail = trail.after(move, hint);
            at = at + kSteps[move];
        }
    }
}

// Writes the slice again from untrained models, which then hold its own frequencies.
void note_models(SliceCoder coder, const PictureFormat& format, int qp, const SliceReferences& references, std::vector<Tally>& tallies) {
    coder.region_history.models = {};
    DepthPlane out(format.width, format.height);
    RangeWriter writer;
    coder.code_regions(writer, format, qp, references, {}, -1, out.view());
    const auto models = std::bit_cast<std::array<BitModel, kModels>>(coder.region_history.models);
    tallies.resize(kModels);
    for (std::size_t i = 0; i < kModels; ++i) {
        tallies[i].ones += models[i].probability() / 65536.0 * (models[i].seen() + 1) - 0.5;
        tallies[i].seen += models[i].seen();
    }
}

}  // namespace

void observe(const std::string& path, const std::string& colour_path, int qp, int flips, Preset preset, Observations& observations) {
    std::ifstream in(path, std::ios::binary);
    DepthPlane picture;
    int bit_depth = 8;
    if (!read_picture(in, flips, picture, bit_depth)) throw std::runtime_error("cannot read " + path);
    const PictureFormat format{picture.width(), picture.height(), 1, bit_depth, -1, {}};
    PictureStore store(format);
    RegionSearch search;
    MotionSearch motion;
    bool key = true;
    std::ifstream colour_in(colour_path, std::ios::binary);
    const bool guided = !colour_path.empty();
    ColourEdges edges;
    do {
        if (picture.width() != format.width || picture.height() != format.height) throw std::runtime_error(path + " changes size");
        if (guided) edges.assign(read_colour(colour_in, format, flips));
        store.start_picture(std::exchange(key, false) || guided, 1);
        store.start_view(0, true, guided ? &edges : nullptr);
        const SliceReferences references = store.references(0);
        SliceCoder& coder = store.slice(0, 0);
        SearchTarget target{picture.view(), {}, {}, {}, lambda_of(qp), step_of(qp)};
        coder.prediction.temporal = !references.filled.empty();
        if (coder.prediction.temporal) motion.search(target, references.filled, 0, coder.prediction.motion);
        const RegionContext context = coder.predict(format, qp, references);
        target.predictions = context.predictions;
        target.hints = context.hints;
        if (!search.search(target, preset, coder.regions)) throw std::runtime_error(path + " is too noisy for regions");
        coder.start_contours(references);
        search.finish(target, context, coder.region_history.models, preset, coder.regions);
        note_moves(coder.regions.contours, context.hints, observations.moves);
        note_models(coder, format, qp, references, observations.tallies);
        RangeWriter writer;
        coder.code_regions(writer, format, qp, references, {}, -1, store.output(0));
    } while (read_picture(in, flips, picture, bit_depth));
}

}  // namespace segdepth::train
