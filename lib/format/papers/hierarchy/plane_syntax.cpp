// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/hierarchy/plane_syntax.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "format/papers/shared/links.h"
#include "format/papers/shared/trigonometry.h"
#include "format/predict/view_warp.h"

namespace segdepth::methods {

PlaneQuantiser::PlaneQuantiser(const ViewGeometry& geometry, const PlanePrecision& precision)
    : geometry_(geometry), right_angle_(1 << precision.angle_bits) {
    const double a = geometry.inverse_depth(precision.least_sample);
    const double b = geometry.inverse_depth(precision.least_sample + precision.sample_span);
    first_ = std::min(a, b);
    step_ = std::abs(a - b) / ((1 << precision.distance_bits) - 1);
}

Vector3 PlaneQuantiser::normal(int tilt, int azimuth) const {
    const int turn = 4 * right_angle_;
    const double sideways = sine_of_turn(tilt, turn);
    return {sideways * cosine_of_turn(azimuth, turn), sideways * sine_of_turn(azimuth, turn),
            cosine_of_turn(tilt, turn)};
}

ScenePlane PlaneQuantiser::plane(const PlaneCode& code) const {
    ScenePlane plane = geometry_.plane_of(normal(code.tilt, code.azimuth));
    for (double& term : plane) term *= inverse_distance(code.distance);
    return plane;
}

PlaneSyntax::PlaneSyntax(const PictureFormat& format, View<Sample> depth, View<Label> labels)
    : format_(format), depth_(depth), labels_(labels) {
    for (int view = 0; view < format.views; ++view) geometries_.emplace_back(format, view);
}

void PlaneSyntax::start_view(int view, const Partition& partition) {
    view_ = view;
    candidates_.clear();
    starts_.assign(partition.regions() + 1, 0);
    if (view == 0 || !has_cameras(format_)) return;

    WarpOrigins origins;
    DepthPlane warped;
    const ViewTransfer transfer(format_.cameras[view - 1], format_.cameras[view],
                                {format_.width, format_.height, format_.bit_depth, -1});
    warp_view(rows_of(depth_, view - 1), transfer, origins, warped);

    // Links from the regions to the planes, which are numbered after them, weighted by the pixels that they share.
    const int regions = partition.regions();
    const std::size_t before = (view - 1) * origins.area();  // the labels have no gaps between rows, like the origins
    std::vector<Link> overlaps;
    for (int y = 0; y < format_.height; ++y) {
        for (const Run& run : partition.row(y)) {
            for (int x = run.begin; x < run.end; ++x) {
                const int origin = origins(x, y);
                if (origin >= 0) overlaps.push_back({run.region, regions + labels_.data[before + origin], 1});
            }
        }
    }
    tidy_links(overlaps, regions + planes());
    std::sort(overlaps.begin(), overlaps.end(),
              [](const Link& p, const Link& q) { return std::tie(p.a, q.weight, p.b) < std::tie(q.a, p.weight, q.b); });
    for (const Link& overlap : overlaps) {
        if (starts_[overlap.a + 1] == kMaxCandidates) continue;
        ++starts_[overlap.a + 1];
        const SentPlane& sent = planes_[overlap.b - regions];
        const Reprojection towards(geometries_[view].camera(), geometries_[sent.view].camera());
        candidates_.push_back({overlap.b - regions, seen_from_here(sent.plane, towards)});
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

template <class Coder>
void PlaneSyntax::code_plane(Coder& coder, const PlanePrecision& precision, int candidates, PlaneCode& code) {
    check_written<Coder>(code.candidate < candidates, "a region takes a plane that is not on offer");
    if (candidates > 0 && skipped_.code(coder, code.candidate >= 0)) {
        code.candidate = candidate_.code(coder, code.candidate, candidates);
        return;
    }
    const bool tilted = tilted_.code(coder, code.tilt != 0);
    if (tilted) {
        code.tilt = 1 + static_cast<int>(code_bits(coder, code.tilt - 1, precision.angle_bits));
        code.azimuth = static_cast<int>(code_bits(coder, code.azimuth, precision.angle_bits + 2));
    }
    code.distance = distances_[tilted ? 1 : 0].code_signed(coder, code.distance, precision.distance_bits - 6);
}

template <class Coder>
void PlaneSyntax::code_view(Coder& coder, const Partition& partition, PlanePrecision precision,
                            std::vector<PlaneCode> codes) {
    precision.angle_bits = 1 + static_cast<int>(code_uniform(coder, precision.angle_bits - 1, kMaxAngleBits));
    precision.distance_bits = 1 + static_cast<int>(code_uniform(coder, precision.distance_bits - 1, kMaxDistanceBits));
    precision.least_sample = static_cast<int>(code_bits(coder, precision.least_sample, format_.bit_depth));
    precision.sample_span = 1 + static_cast<int>(code_bits(coder, precision.sample_span - 1, format_.bit_depth));

    const ViewGeometry& geometry = geometries_[view_];
    const PlaneQuantiser quantiser(geometry, precision);
    codes.resize(partition.regions());
    std::vector<Candidate> chosen;
    for (int region = 0; region < partition.regions(); ++region) {
        PlaneCode& code = codes[region];
        code_plane(coder, precision, static_cast<int>(candidates(region).size()), code);
        if (code.candidate >= 0) {
            chosen.push_back(candidates(region)[code.candidate]);
        } else {
            chosen.push_back({planes(), quantiser.plane(code)});
            planes_.push_back({view_, chosen.back().plane});
        }
    }

    for (int y = 0; y < format_.height; ++y) {
        Sample* samples = rows_of(depth_, view_).row(y);
        Label* labels = rows_of(labels_, view_).row(y);
        for (const Run& run : partition.row(y)) {
            const auto& [label, plane] = chosen[run.region];
            std::fill(labels + run.begin, labels + run.end, label);
            for (int x = run.begin; x < run.end; ++x) samples[x] = geometry.sample(x, y, nearness_on(plane, x, y));
        }
    }
}

template void PlaneSyntax::code_view(RangeWriter&, const Partition&, PlanePrecision, std::vector<PlaneCode>);
template void PlaneSyntax::code_view(RangeReader&, const Partition&, PlanePrecision, std::vector<PlaneCode>);

}  // namespace segdepth::methods
