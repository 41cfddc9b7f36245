// SPDX-License-Identifier: LGPL-2.1-or-later
// Each region's plane: two angles and a distance, or a plane of the view before (format 11.9).
#pragma once

#include <array>
#include <span>
#include <vector>

#include "format/entropy/models.h"
#include "format/papers/hierarchy/view_geometry.h"
#include "format/regions/contours/partition.h"

namespace segdepth::methods {

inline constexpr int kMaxAngleBits = 16;
inline constexpr int kMaxDistanceBits = 22;
inline constexpr int kMaxCandidates = 4;

struct PlaneCode {
    int candidate = -1;  // skips the rest, unless negative
    int tilt = 0;        // from the camera's axis: 0 .. 2^angle_bits for a right angle
    int azimuth = 0;     // in the same steps
    int distance = 0;
};

// Of one view.
struct PlanePrecision {
    int angle_bits = 1;
    int distance_bits = 1;
    int least_sample = 0;  // inverse distances are counted in parts of the way between these two
    int sample_span = 1;
};

class PlaneQuantiser {
public:
    PlaneQuantiser(const ViewGeometry& geometry, const PlanePrecision& precision);

    [[nodiscard]] int right_angle() const { return right_angle_; }
    [[nodiscard]] Vector3 normal(int tilt, int azimuth) const;
    [[nodiscard]] double inverse_distance(int distance) const { return first_ + distance * step_; }
    [[nodiscard]] double distance_of(double inverse_distance) const { return (inverse_distance - first_) / step_; }
    [[nodiscard]] ScenePlane plane(const PlaneCode& code) const;

private:
    const ViewGeometry& geometry_;
    int right_angle_;
    double first_;
    double step_;
};

// Codes the views in their order, and paints them into `depth` and `labels`, where they are stacked.
class PlaneSyntax {
public:
    PlaneSyntax(const PictureFormat& format, View<Sample> depth, View<Label> labels);

    // A plane of an earlier view, as this one sees it. Its number is its label.
    struct Candidate {
        Label label;
        ScenePlane plane;
    };

    // Finds each region's candidates: the planes that cover most of it when the view before is projected into this one.
    void start_view(int view, const Partition& partition);
    [[nodiscard]] std::span<const Candidate> candidates(int region) const {
        return std::span(candidates_).subspan(starts_[region], starts_[region + 1] - starts_[region]);
    }

    // A reader's `precision` and `codes` are ignored.
    template <class Coder>
    void code_view(Coder& coder, const Partition& partition, PlanePrecision precision, std::vector<PlaneCode> codes);

    [[nodiscard]] int planes() const { return static_cast<int>(planes_.size()); }

private:
    template <class Coder>
    void code_plane(Coder& coder, const PlanePrecision& precision, int candidates, PlaneCode& code);
    template <class T>
    [[nodiscard]] View<T> rows_of(View<T> stacked, int view) const {
        return stacked.rows(view * format_.height, format_.height);
    }

    struct SentPlane {
        int view;
        ScenePlane plane;
    };

    const PictureFormat& format_;
    std::vector<ViewGeometry> geometries_;
    View<Sample> depth_;
    View<Label> labels_;
    int view_ = 0;
    std::vector<SentPlane> planes_;
    std::vector<Candidate> candidates_;
    std::vector<int> starts_;

    BitModel skipped_;
    SymbolModel<kMaxCandidates> candidate_;
    BitModel tilted_;
    std::array<NumberModel, 2> distances_;
};

}  // namespace segdepth::methods
