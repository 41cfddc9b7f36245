// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the weights that the sample coder's networks start from (format 7.13).
//
// The networks learn as they code, so training is coding many simulated clips while the pace falls to zero. No recorded
// clip is used, and the result is the same on every machine. New weights are a new format.
#include <algorithm>
#include <exception>
#include <fstream>
#include <iostream>
#include <string>

#include "encoder/samples/pyramid_search.h"
#include "encoder/samples/table_search.h"
#include "format/samples/slice_syntax.h"
#include "sensor_simulator.h"

namespace segdepth::training {
namespace {

using namespace exact;  // NOLINT(*-using-namespace)

// Small pictures keep consecutive lessons varied.
constexpr int kWidth = 64;
constexpr int kHeight = 32;
constexpr int kClips = 12000;

struct Course {
    std::string name;
    NetworkShape shape;
    Method method;
    ModelSize size;
};

Network untrained(const NetworkShape& shape) {
    std::vector<std::int16_t> weights(shape.weight_count());
    std::uint32_t state = 1;
    for (std::int16_t& weight : weights) {
        state = state * 1664525 + 1013904223;
        weight = static_cast<std::int16_t>(static_cast<int>(state >> 16) % 101 - 50);
    }
    return {shape, weights};
}

// Lossless for a raster network; for a pyramid, bounds and lambdas in turn.
SampleSettings settings_for(const Course& course, int clip) {
    const Preset preset = course.size == ModelSize::large ? Preset::slow : Preset::medium;
    if (course.method == Method::raster) return {preset};
    if (clip % 2 == 0) return {preset, 1 + clip / 2 % 4};
    return {preset, -1, 0.4 * (1 << (clip / 2 % 6))};
}

// Returns the decoded picture.
DepthPlane code_picture(const Course& course, const SampleSettings& settings, const DepthPlane& source,
                        const DepthPlane& previous, SampleHistory::State& state, RangeWriter& writer) {
    const SampleContext context{16, 0, previous.view()};
    const Tolerance tolerance(settings);
    change_table(choose_table_change(source.view(), context, tolerance, state.table, previous.empty()), state.table);
    const std::vector<Sample> rank_of = nearest_ranks(state.table);
    const HoleMask holes = find_holes(source.view(), context.invalid);
    DepthPlane decoded = source;
    if (course.method == Method::raster) {
        RankPicture picture;
        picture.ranks = to_ranks(source.view(), rank_of, context.invalid);
        picture.holes = holes;
        picture.top = static_cast<int>(state.table.size()) - 1;
        add_previous(context, rank_of, picture);
        code_with_network(writer, state.network, course.size == ModelSize::large, picture);
    } else {
        const PyramidHeader header = choose_pyramid_header(source.view(), context, tolerance, settings.preset);
        const PyramidSlice slice{context, header, holes, state.table, rank_of};
        PyramidOracle oracle(state.pyramid, course.size);
        PyramidChoices choices(source.view(), slice, tolerance);
        PyramidCoder(writer, choices, oracle, slice, decoded.view()).code();
    }
    return decoded;
}

std::vector<std::int16_t> train(const Course& course) {
    SampleHistory::State state;
    auto& slot = course.method == Method::raster ? state.network.network : state.pyramid.network;
    Network& network = slot.emplace(untrained(course.shape));
    RangeWriter writer;
    for (int clip = 0; clip < kClips; ++clip) {
        network.set_pace(1.25F * static_cast<float>(kClips - clip) / kClips);
        state.network.linear = {};
        DepthPlane previous;
        for (const DepthPlane& picture : simulate_clip(clip, kWidth, kHeight)) {
            previous = code_picture(course, settings_for(course, clip), picture, previous, state, writer);
        }
    }
    std::cout << course.name << ": " << writer.finish().size() << " bytes for " << kClips << " clips\n";
    return network.weights();
}

void save(const std::vector<std::int16_t>& weights, const std::string& path) {
    std::ofstream file(path);
    file << "// Written by tools/train_samples.\n";
    for (std::size_t i = 0; i < weights.size(); ++i) {
        file << weights[i] << (i % 16 == 15 || i + 1 == weights.size() ? ",\n" : ", ");
    }
    if (!file.flush()) throw Error(Fault::invalid_argument, "cannot write " + path);
}

int run(const std::vector<std::string>& arguments) {
    const std::vector<Course> courses = {{"small_raster", kSmallRasterShape, Method::raster, ModelSize::small},
                                         {"large_raster", kLargeRasterShape, Method::raster, ModelSize::large},
                                         {"small_pyramid", kSmallPyramidShape, Method::pyramid, ModelSize::small},
                                         {"large_pyramid", kLargePyramidShape, Method::pyramid, ModelSize::large}};
    const auto course = arguments.size() == 2 ? std::ranges::find(courses, arguments[0], &Course::name) : courses.end();
    if (course == courses.end()) {
        std::cerr << "usage: train_samples small_raster|large_raster|small_pyramid|large_pyramid OUTPUT\n"
                     "The library's weights are lib/format/tables/v1/NAME.inc.\n";
        return 2;
    }
    save(train(*course), arguments[1]);
    return 0;
}

}  // namespace
}  // namespace segdepth::training

int main(int argc, char** argv) {
    try {
        return segdepth::training::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::cerr << "train_samples: " << error.what() << '\n';
        return 1;
    }
}
