// SPDX-License-Identifier: LGPL-2.1-or-later
// Trains the weights that the sample coder's networks start from (format 7.13).
//
// The networks learn as they code, so training is coding many simulated clips while the learning rate falls to zero.
// No recorded clip is used, and the result is the same on every machine. New weights are a new version of the format,
// so they go into a folder of their own.
#include <algorithm>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <type_traits>

#include "encoder/samples/pyramid_search.h"
#include "encoder/samples/table_search.h"
#include "format/samples/slice_syntax.h"
#include "sensor_simulator.h"
#include "strip_trainer.h"

namespace segdepth::training {
namespace {

using namespace samples;  // NOLINT(*-using-namespace)

// Small pictures keep consecutive batches varied.
constexpr int kWidth = 64;
constexpr int kHeight = 32;
constexpr int kClips = 12000;
// Against the learning rate of a coder, whose weights start near their goal.
constexpr float kFirstRateScale = 1.25F;

struct NetworkRecipe {
    std::string name;
    NetworkShape shape;
    SampleMethod method;
    ModelSize size;
};

// Lossless for a raster network; for a pyramid, bounds and lambdas in turn.
SampleSettings settings_for(const NetworkRecipe& recipe, int clip) {
    const Preset preset = recipe.size == ModelSize::large ? Preset::slow : Preset::medium;
    if (recipe.method == SampleMethod::raster) return {preset};
    if (clip % 2 == 0) return {preset, 1 + clip / 2 % 4};
    return {preset, -1, 0.4 * (1 << (clip / 2 % 6))};
}

// Returns the decoded picture.
DepthPlane code_picture(const NetworkRecipe& recipe, const SampleSettings& settings, const DepthPlane& source,
                        const DepthPlane& previous, SampleHistory::State& state, RangeWriter& writer) {
    const SampleContext context{16, 0, previous.view()};
    const Tolerance tolerance(settings);
    const ValueTable values = used_values(source.view(), context);
    change_table(choose_table_change(source.view(), values, context, tolerance, state.table, previous.empty()),
                 state.table);
    const std::vector<Sample> rank_of = nearest_ranks(state.table);
    const HoleMask holes = find_holes(source.view(), context.invalid);
    DepthPlane decoded = source;
    if (recipe.method == SampleMethod::raster) {
        RankPicture picture;
        picture.ranks = to_ranks(source.view(), rank_of, context.invalid);
        picture.holes = holes;
        picture.top = static_cast<int>(state.table.size()) - 1;
        add_previous(context, rank_of, picture);
        code_with_network(writer, state.network, context.version, recipe.size == ModelSize::large, picture);
    } else {
        const PyramidHeader header = choose_pyramid_header(source.view(), context, tolerance, settings.preset);
        const PyramidSlice slice{context, header, holes, state.table, rank_of};
        PyramidModeller modeller(state.pyramid, context.version, recipe.size);
        PyramidChoices choices(source.view(), slice, tolerance);
        PyramidCoder(writer, choices, modeller, slice, decoded.view()).code();
    }
    return decoded;
}

std::vector<std::int16_t> train(const NetworkRecipe& recipe) {
    SampleHistory::State state;
    auto& slot = recipe.method == SampleMethod::raster ? state.network.network : state.pyramid.network;
    Network& network = slot.emplace(recipe.shape, random_weights(recipe.shape.weight_count()));
    RangeWriter writer;
    for (int clip = 0; clip < kClips; ++clip) {
        network.scale_learning_rate(kFirstRateScale * static_cast<float>(kClips - clip) / kClips);
        state.network.linear = {};
        DepthPlane previous;
        for (const DepthPlane& picture : simulate_clip(clip, kWidth, kHeight)) {
            previous = code_picture(recipe, settings_for(recipe, clip), picture, previous, state, writer);
        }
    }
    std::cout << recipe.name << ": " << writer.finish().size() << " bytes for " << kClips << " clips\n";
    return network.weights();
}

template <class Number>
void save(const std::vector<Number>& numbers, const std::filesystem::path& path) {
    constexpr bool kPacked = std::is_unsigned_v<Number>;
    constexpr std::size_t kInLine = kPacked ? 10 : 16;
    std::ofstream file(path);
    file << "// Written by tools/train_samples.\n";
    if (kPacked) file << std::hex << std::showbase;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        file << numbers[i] << ((i + 1) % kInLine == 0 || i + 1 == numbers.size() ? ",\n" : ", ");
    }
    if (!file.flush()) throw Error(Fault::invalid_argument, "cannot write " + path.string());
}

int run(const std::vector<std::string>& arguments) {
    const std::vector<NetworkRecipe> recipes = {
        {"small_raster", kSmallRasterShape, SampleMethod::raster, ModelSize::small},
        {"large_raster", kLargeRasterShape, SampleMethod::raster, ModelSize::large},
        {"small_pyramid", kSmallPyramidShape, SampleMethod::pyramid, ModelSize::small},
        {"large_pyramid", kLargePyramidShape, SampleMethod::pyramid, ModelSize::large}};
    const std::string name = arguments.size() == 2 ? arguments[0] : "";
    const auto recipe = std::ranges::find(recipes, name, &NetworkRecipe::name);
    if (recipe == recipes.end() && name != "strip_distributions" && name != "strip_network") {
        std::cerr << "usage: train_samples NAME FOLDER\n"
                     "NAME: small_raster, large_raster, small_pyramid, large_pyramid, strip_network or "
                     "strip_distributions\n"
                     "Writes FOLDER/NAME.inc, which must not exist. The library's sets are in lib/format/tables/.\n";
        return 2;
    }
    const std::filesystem::path folder = arguments[1];
    const std::filesystem::path path = folder / (name + ".inc");
    if (std::filesystem::exists(path)) {
        throw Error(Fault::invalid_argument,
                    path.string() + " exists, and streams may depend on it; name a new folder");
    }
    std::filesystem::create_directories(folder);
    if (name == "strip_distributions") {
        save(train_strip_distributions(), path);
    } else if (name == "strip_network") {
        save(train_strip_network(), path);
    } else {
        save(train(*recipe), path);
    }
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
