// SPDX-License-Identifier: LGPL-2.1-or-later
// Whatever a stream says, and not only what our encoder would, must decode alike everywhere.
#include "format/layer/enhancement.h"
#include "support/fields.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// What one side keeps while it codes the pictures of one view.
struct Side {
    Side(const PictureFormat& picture_format, int threads) : format(picture_format), pool(threads) {}

    ViewSetting setting(DepthPlane& samples) {
        return {&format, &pool, &memory, pictures.empty() ? DepthView{} : pictures.back().view(), samples.view()};
    }
    void finish(DepthPlane& samples) {
        coder.finish(samples.view());
        if (coder.view.drafted()) {
            memory.remember(coder.finished());
        } else {
            memory.forget();
        }
        pictures.push_back(samples);
    }

    PictureFormat format;
    ThreadPool pool;
    EnhancementCoder coder;
    EnhancementModels models;
    ViewMemory memory;
    std::vector<DepthPlane> pictures;
};

std::vector<Atom> random_atoms(Random& random, const Dictionary& dictionary, bool wild) {
    std::vector<Atom> atoms(random.between(0, 40));
    for (Atom& atom : atoms) {
        atom = random_atom(random, dictionary);
        if (!wild) atom.amplitude = random.between(1, 3) * (atom.amplitude < 0 ? -1 : 1);
    }
    return atoms;
}

// The coder has begun a view. `wild` atoms drive it far out of range.
void write_random_view(Random& random, bool wild, Side& side, RangeWriter& writer) {
    EnhancementCoder& coder = side.coder;
    ViewEnhancement& view = coder.view;
    if (!side.pictures.empty() && random.chance(0.3)) {
        view.still.resize(still_tiles_for(side.format.width), still_tiles_for(side.format.height));
        std::generate_n(view.still.data(), view.still.area(), [&] { return random.chance(0.5) ? 1 : 0; });
    }
    if (view.moved) {
        coder.start_motion();
        view.flow = random_atoms(random, coder.motion.dictionary(), wild);
        view.hard_edges = random.chance(0.5);
    } else if (random.chance(0.7)) {
        view.restoration = {static_cast<EdgeKind>(random.between(0, kEdgeKinds - 1)),
                            random.between(1, kBendGrades - 1), random.between(0, kSmoothings - 1)};
        coder.start_restoration();
        coder.restore();
    }
    coder.code_prediction(writer, side.models);
    if (random.chance(0.8)) {
        view.echoed = coder.earlier() != nullptr && random.chance(0.7);
        coder.start_detail();
        view.detail = random_atoms(random, coder.channels.dictionary(), wild);
    }
    coder.code_detail(writer, side.models);
}

TEST_LOOP(any_choices_decode_alike_on_every_processor, 30) {
    Random random(iteration);
    PictureFormat format;
    format.width = random.between(1, iteration % 5 == 0 ? 9 : 140);
    format.height = random.between(1, 80);
    format.bit_depth = iteration % 2 == 0 ? 8 : 16;
    const int qp = iteration % 3 == 0 ? random.between(0, kMaxQp) : 6 * format.bit_depth - 12;
    const int slices = std::min(format.height, 2);
    const DepthPlane sliced = synthetic_depth(random, format.width, format.height, format.bit_depth);
    const std::array<bool, 5> moved{false, true, true, false, true};

    Side writing(format, 1);
    RangeWriter writer;
    const auto begin = [&](Side& side, bool moves, DepthPlane& samples) {
        if (moves) {
            side.coder.begin_moved(side.setting(samples));
        } else {
            side.coder.begin_restored(side.setting(samples), qp, slices);
        }
    };
    for (const bool moves : moved) {
        DepthPlane samples = sliced;
        begin(writing, moves, samples);
        writing.coder.view.qp = qp;
        write_random_view(random, iteration % 4 == 3, writing, writer);
        writing.finish(samples);
    }
    const Bytes bytes = writer.finish();

    on_every_target([&] {
        Side reading(format, 3);
        RangeReader reader(bytes);
        for (const bool moves : moved) {
            DepthPlane samples = sliced;
            begin(reading, moves, samples);
            reading.coder.code_prediction(reader, reading.models);
            reading.coder.code_detail(reader, reading.models);
            reading.finish(samples);
        }
        REQUIRE(reading.pictures == writing.pictures);
    });
}

}  // namespace
}  // namespace segdepth::test
