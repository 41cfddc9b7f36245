#include "observations.h"

#include <bit>
#include <fstream>
#include <stdexcept>
#include <utility>

#include "encoder/slice_encoder.h"
#include "picture/picture_store.h"

namespace segdepth::train {
namespace {

constexpr std::size_t kModels = sizeof(RegionModels) / sizeof(BitModel);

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
            picture((flips & 1) != 0 ? width - 1 - x : x, (flips & 2) != 0 ? height - 1 - y : y) = static_cast<Sample>(high * 256 + in.get());
        }
    }
    if (!in) throw std::runtime_error("the PGM file ends early");
    return true;
}

void note_moves(const Contours& contours, const PredictedContours& predicted, std::vector<Move>& moves) {
    for (const Stroke& stroke : contours.strokes) {
        Trail trail;
        Point at = stroke.start;
        for (const int move : contours.moves_of(stroke)) {
            const int hint = predicted.at(at);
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
void note_models(SliceCoder coder, const SliceJob& job, std::vector<Tally>& tallies) {
    coder.region_history.models = {};
    DepthPlane out(job.source.width, job.source.height);
    RangeWriter writer;
    coder.code_regions(writer, job.format, job.qp, job.references, {}, -1, out.view());
    const auto models = std::bit_cast<std::array<BitModel, kModels>>(coder.region_history.models);
    tallies.resize(kModels);
    for (std::size_t i = 0; i < kModels; ++i) {
        tallies[i].ones += models[i].probability() / 65536.0 * (models[i].seen() + 1) - 0.5;
        tallies[i].seen += models[i].seen();
    }
}

}  // namespace

void observe(const std::string& path, int qp, int flips, Preset preset, Observations& observations) {
    std::ifstream in(path, std::ios::binary);
    DepthPlane picture;
    int bit_depth = 8;
    if (!read_picture(in, flips, picture, bit_depth)) throw std::runtime_error("cannot read " + path);
    const PictureFormat format{picture.width(), picture.height(), 1, bit_depth, -1, {}};
    PictureStore store(format);
    SliceEncoder encoder;
    bool key = true;
    do {
        if (picture.width() != format.width || picture.height() != format.height) throw std::runtime_error(path + " changes size");
        store.start_picture(std::exchange(key, false), 1);
        store.start_view(0, true);
        const SliceJob job{format, store.references(0), picture.view(), {}, preset, qp, -1};
        SliceCoder& coder = store.slice(0, 0);
        if (encoder.encode(job, coder, store.output(0)).kind != SliceKind::regions) continue;
        note_moves(coder.regions.contours, coder.predict(format, qp, job.references, job.source).predicted_contours(), observations.moves);
        note_models(coder, job, observations.tallies);
    } while (read_picture(in, flips, picture, bit_depth));
}

}  // namespace segdepth::train
