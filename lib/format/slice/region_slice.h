// SPDX-License-Identifier: LGPL-2.1-or-later
// A slice coded as regions: the stages in their order, for writer and reader alike (format 3.4).
#pragma once

#include <span>
#include <vector>

#include "format/predict/motion.h"
#include "format/regions/contours/contour_syntax.h"
#include "format/regions/contours/partition.h"
#include "format/regions/relief/bump_syntax.h"
#include "format/regions/relief/relief.h"
#include "format/regions/relief/softening.h"
#include "format/regions/surfaces/surface_syntax.h"
#include "model/picture.h"

namespace segdepth {

// Nothing but BitModels, so that their trained priors can be one flat table.
struct RegionModels {
    BitModel temporal;
    BitModel inter_view;
    MotionModels motion;
    ContourModels contours;
    SurfaceModels surfaces;
    BumpModels bumps;
    SofteningModels softening;

    // The priors of a version of the format. The published methods keep those of the first.
    static RegionModels trained(int version = 1) { return from_priors(region_tables(version).priors); }
    static RegionModels from_priors(std::span<const std::uint8_t> priors);
};

// What a slice learns for the same slice of the next picture.
struct RegionHistory {
    explicit RegionHistory(int version = kNewestVersion) : models(RegionModels::trained(version)) {}

    RegionModels models;
    ContourAdaptation adaptation;
};

// What both sides know before the slice. The views have the slice's size.
struct RegionContext {
    int qp = 0;
    int max_value = 255;
    std::span<const DepthView> predictions;

    ContourHints hints;
};

// What the stream says, and what follows from it.
struct RegionSlice {
    Contours contours;
    std::vector<Surface> surfaces;
    std::vector<Bump> bumps;
    std::vector<std::uint8_t> softnesses;  // one for each stretch, or none

    Partition partition;
    std::vector<RegionShape> shapes;
    LabelPlane owners;
    Relief relief;

    // Derives shapes and owners from the partition.
    void measure();
    // Derives all else from the partition, for surfaces of zero and no residual.
    void make_flat();
};

struct StageBits {
    double partition = 0;
    double surfaces = 0;
    double residual = 0;
};

class RegionSyntax {
public:
    // A writer needs a measured slice, with its contours traced and its bumps sorted. A reader needs its known
    // strokes and no others. Both sides paint `out`.
    template <class Coder>
    StageBits code(Coder& coder, const RegionContext& context, RegionHistory& history, RegionSlice& slice,
                   View<Sample> out);

private:
    RegionContext snap(RegionContext context, const RegionSlice& slice);

    ContourSyntax contours_;
    SurfaceSyntax surfaces_;
    BumpSyntax bumps_;
    Softening softening_;
    std::array<DepthPlane, kMaxReferences> snapped_;
    std::array<DepthView, kMaxReferences> snapped_views_;
};

}  // namespace segdepth
