#include "partition/contour_kernel.h"
#include "partition/contour_syntax.h"
#include "partition/contour_tracer.h"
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

TEST_LOOP(the_network_kernel_matches_its_plain_twin, 20) {
    Random random(iteration);
    std::vector<float> weights(kGuidedWeightCount);
    for (float& weight : weights) weight = static_cast<float>(random.between(-400, 400)) * kContourWeightUnit;
    ContourRows rows;
    for (const float*& row : rows) row = &weights[random.between(0, kContourRows - 1) * kContourFirstUnits];
    ColourFeatures features;
    for (std::int8_t& feature : features) feature = static_cast<std::int8_t>(random.between(-127, 127));
    const ColourFeatures* colour = iteration % 2 == 0 ? &features : nullptr;
    const float* later = &weights[kContourRows * kContourFirstUnits];
    on_every_target([&] { REQUIRE(contour_layers(rows, colour, later) == contour_layers_plain(rows, colour, later)); });
}

}  // namespace
}  // namespace segdepth::test
