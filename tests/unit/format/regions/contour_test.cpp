// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/contours/contour_kernels.h"
#include "format/regions/contours/contour_syntax.h"
#include "format/regions/contours/contour_tracer.h"
#include "support/scenes.h"
#include "support/synthetic.h"
#include "support/targets.h"
#include "support/test.h"

namespace segdepth::test {
namespace {

// Overlapping rectangles give junctions, crossings, islands and islands inside islands.
Partition random_partition(Random& random, int width, int height) {
    LabelPlane labels(width, height);
    for (int count = random.between(0, 25); count > 0; --count) {
        const Point corner{random.between(0, width - 1), random.between(0, height - 1)};
        const Point end{random.between(corner.x + 1, width), random.between(corner.y + 1, height)};
        const Label label = random.between(0, 3);
        for (int y = corner.y; y < end.y; ++y) std::fill(labels.row(y) + corner.x, labels.row(y) + end.x, label);
    }
    Partition partition;
    partition.assign(labels.view());
    return partition;
}

LabelPlane painted(const Partition& partition) {
    LabelPlane labels;
    partition.paint(labels);
    return labels;
}

template <class Coder>
Partition code(Coder& coder, int width, int height, const ContourHints& hints, Contours& contours) {
    ContourSyntax syntax;
    ContourModels models;
    ContourAdaptation adaptation;
    syntax.code(coder, width, height, hints, models, adaptation, contours);
    Partition partition;
    partition.assign(syntax.cracks());
    return partition;
}

TEST(regions_are_four_connected_and_numbered_in_raster_order) {
    LabelPlane labels(3, 2);
    labels(1, 0) = labels(0, 1) = labels(2, 1) = 7;
    Partition partition;
    partition.assign(labels.view());
    REQUIRE(partition.regions() == 6);
    for (int i = 0; i < 6; ++i) REQUIRE(partition.region_at({i % 3, i / 3}) == i);
}

TEST_LOOP(any_partition_comes_back_from_its_contours, 60) {
    Random random(iteration);
    const int width = random.between(1, 40);
    const int height = random.between(1, 40);
    const Partition partition = random_partition(random, width, height);
    const DepthPlane prediction = synthetic_depth(random, width, height);
    const ContourHints hints{iteration % 2 == 0 ? prediction.view() : DepthView{}};
    Contours contours;
    ContourTracer().trace(partition, contours);
    RangeWriter writer;
    code(writer, width, height, hints, contours);
    const Bytes bytes = writer.finish();

    RangeReader reader(bytes);
    Contours read;
    REQUIRE(painted(code(reader, width, height, hints, read)) == painted(partition));
    REQUIRE(read.moves == contours.moves);
}

TEST(a_straight_line_costs_far_less_than_a_bit_a_move) {
    LabelPlane labels(200, 200);
    for (int y = 0; y < 200; ++y) std::fill_n(labels.row(y), 40 + y * 2 / 5, 1);
    Partition partition;
    partition.assign(labels.view());
    Contours contours;
    ContourTracer().trace(partition, contours);
    BitCounter counter;
    code(counter, 200, 200, {}, contours);
    REQUIRE(contours.moves.size() == 279 && counter.bits() < 0.4 * 279);
}

TEST_LOOP(the_kernels_match_their_plain_twins, 8) {
    Random random(iteration);
    const Scene scene = synthetic_scene(iteration, 30, 24, iteration < 4 ? 8 : 16);
    ColourEdges edges;
    edges.assign(scene.colour[0]);
    const ContourHints hints{iteration % 2 == 0 ? scene.depth.view() : DepthView{},
                             iteration % 4 < 2 ? &edges : nullptr};
    const ContourWeights& weights = arranged_network(*hints.tables, hints.colour != nullptr).weights;
    on_every_target([&] {
        Trail trail;
        for (int i = 0; i < 600; ++i) {
            const Point vertex{random.between(0, 30), random.between(0, 24)};
            REQUIRE(patch_kernels().look_around(scene.depth.view(), vertex) ==
                    kPlainPatchKernels.look_around(scene.depth.view(), vertex));
            const Hint hint = hints.at(vertex);
            // Stairs of a period that changes now and then, and some random turns.
            const int move = random.chance(0.05) ? random.between(0, 3) : i % (2 + i / 40) == 0 ? kSouth : kEast;
            trail = (i % 100 == 0 ? Trail{} : trail).after(move, hint);
            REQUIRE(contour_kernels().predict_move(weights, trail, hint) ==
                    kPlainContourKernels.predict_move(weights, trail, hint));
        }
    });
}

TEST(the_table_for_straight_trails_gives_what_the_network_would) {
    Random random(1);
    const ContourHints hints;
    const ContourNetwork network(hints);
    const ContourWeights& weights = arranged_network(*hints.tables, false).weights;
    Trail trail;
    for (int stair = 0, heading = kEast, length = 40; stair < 600; ++stair) {
        if (random.chance(0.2)) heading = (heading + 1) & 3;
        length = random.chance(0.3) ? random.between(1, 80) : std::max(length + random.between(-4, 4), 1);
        for (int i = 0; i <= length; ++i) {
            trail = trail.after(i < length ? heading : (heading + 1) & 3, {});
            REQUIRE(network.predict(trail, {}) == contour_kernels().predict_move(weights, trail, {}));
        }
    }
}

// Whatever the inputs, each sum stays within the integers that the kernel holds it in.
TEST_LOOP(the_trained_networks_cannot_overflow, 2) {
    const auto table = arranged_network(region_tables(1), iteration == 1).weights.table;
    std::vector<int> groups;  // the first rows of those of which one is added
    for (int row = 0; row < kContourMoveRows; row += 4) groups.push_back(row);
    groups.insert(groups.end(), kContourFeatureRows.begin(), kContourFeatureRows.end());
    groups.insert(groups.end(), {kContourRepetitionRows, kContourPatchKindRows});
    for (int row = kContourPatchLineRows; row <= kContourRows; row += 64) groups.push_back(row);
    std::ranges::sort(groups);
    const auto size = [&](int at) { return std::abs(static_cast<double>(table[at])); };

    std::array<double, kContourFirstUnits> first{};
    for (int unit = 0; unit < kContourFirstUnits; ++unit) {
        for (std::size_t group = 0; group + 1 < groups.size(); ++group) {
            double largest = 0;
            for (int row = groups[group]; row < groups[group + 1]; ++row)
                largest = std::max(largest, size(row * kContourFirstUnits + unit));
            first[unit] += largest;
        }
        for (int at = kPlainWeightCount + unit; at < std::ssize(table); at += kContourFirstUnits)
            first[unit] += 4 * size(at);
        REQUIRE(first[unit] < 32000);
    }
    std::array<double, 2> logits{};
    for (int unit = 0; unit < kContourSecondUnits; ++unit) {
        double sum = 256 * size(kContourSecondBiases + unit);
        for (int i = 0; i < kContourFirstUnits; ++i)
            sum += first[i] * size(kContourSecondWeights + i * kContourSecondUnits + unit);
        REQUIRE(sum < 2e9);
        for (int i = 0; i < 2; ++i)
            logits[i] += sum / 256 * size(kContourOutputWeights + i * kContourSecondUnits + unit);
    }
    REQUIRE(logits[0] < 2e9 && logits[1] < 2e9);
}

}  // namespace
}  // namespace segdepth::test
