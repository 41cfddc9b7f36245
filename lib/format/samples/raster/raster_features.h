// SPDX-License-Identifier: LGPL-2.1-or-later
// What the raster network sees of a sample's surroundings, and the linear prediction among it (format 7.10).
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "format/samples/network/quad.h"
#include "format/samples/rank_syntax.h"
#include "format/samples/raster/rank_picture.h"

namespace segdepth::samples {

// How many windows of each kind a network takes, and its linear prediction.
struct FeatureSet {
    int ranks, misses, bends, means;
    int rank_taps, bend_taps, mean_taps;
    bool details;  // the previous picture itself, and single holes

    [[nodiscard]] constexpr int inputs() const { return 4 * (ranks + misses + bends + means + 3 + (details ? 3 : 0)); }
    [[nodiscard]] constexpr int taps() const { return rank_taps + bend_taps + mean_taps; }
};

inline constexpr FeatureSet kSmallFeatures{
    .ranks = 4, .misses = 2, .bends = 2, .means = 2, .rank_taps = 4, .bend_taps = 0, .mean_taps = 0, .details = false};
inline constexpr FeatureSet kLargeFeatures{
    .ranks = 10, .misses = 5, .bends = 3, .means = 5, .rank_taps = 6, .bend_taps = 6, .mean_taps = 3, .details = true};

struct LinearPredictor {
    std::array<Quad, kLargeFeatures.taps()> weights{};
    float noise = 0.5F;  // the running size of its error, in ranks
};

// For each sample: expect(), describe(), and record() once the rank is known.
template <FeatureSet Set>
class RasterFeatures {
public:
    // `mean` is that of the recent pictures, and empty when there is no previous one.
    RasterFeatures(const RankPicture& picture, const PaddedPlane<float>& mean, LinearPredictor& linear)
        : picture_(picture),
          mean_(mean),
          linear_(linear),
          stride_(picture.ranks.stride()),
          misses_(picture.ranks.width(), picture.ranks.height()),
          bends_(picture.ranks.width(), picture.ranks.height()),
          uses_(picture.top + 1 + 2 * kUseMargin) {
        for (int y = 0; !mean.empty() && y < mean.height(); y += 2) {
            const Sample* row = picture.previous.row(y);
            for (int x = 0, width = mean.width(); x < width; x += 2) uses_[row[x] + kUseMargin] += 2;
        }
    }

    [[nodiscard]] float noise() const { return linear_.noise; }

    [[gnu::always_inline]] float expect(int x, int y) {
        at_ = y * stride_ + x;
        const Sample* here = picture_.ranks.row(0) + at_;
        plane_ = number(Neighbourhood{here, nullptr, stride_}.plane());
        const float reach = 7 + 6 * noise();
        softness_ = 1 / (reach * reach);
#pragma GCC unroll 8
        for (int i = 0; i < Set.rank_taps; ++i) taps_[i] = soften(window(here, kCausal[i]) - plane_);
#pragma GCC unroll 8
        for (int i = 0; i < Set.bend_taps; ++i) taps_[Set.rank_taps + i] = window(bends_.row(0) + at_, kCausal[i]);
        if (!mean_.empty()) {
            const float* mean = mean_.row(0) + at_;
            drift_ = ((mean[-1] - number(here[-1])) + (mean[-stride_] - number(here[-stride_]))) / 2;
#pragma GCC unroll 8
            for (int i = 0; i < Set.mean_taps; ++i) {
                taps_[Set.rank_taps + Set.bend_taps + i] = soften(window(mean, kAround[i]) - (plane_ + drift_));
            }
        }
        Quad products{};
#pragma GCC unroll 16
        for (int i = 0; i < kTaps; ++i) products += taps_[i] * linear_.weights[i];
        expected_ = limit(plane_ + sum(products), 0, number(picture_.top));
        return expected_;
    }

    // Everything is seen from `predicted`, and mirrored so that the expectation lies above it. Returns 1, or -1 if it
    // was mirrored.
    [[gnu::always_inline]] int describe(int predicted, bool breaks_run, float* inputs) const {
        const auto put = [&](Quad quad) {
            store_quad(quad, inputs);
            inputs += 4;
        };
        const float centre = number(predicted);
        const float sign = std::copysign(1.0F, expected_ - centre);
        const float gain = 2 * sign;
        const float knee = this->knee();
#pragma GCC unroll 16
        for (int i = 0; i < Set.ranks; ++i) {
            put(compress(window(picture_.ranks.row(0) + at_, kCausal[i]) - centre, knee, gain));
        }
        const float* miss = misses_.row(0) + at_;
#pragma GCC unroll 8
        for (int i = 0; i < Set.misses; ++i) put(window(miss, kRecent[i]) * gain);
#pragma GCC unroll 8
        for (int i = 0; i < Set.bends; ++i) put(window(bends_.row(0) + at_, kRecent[i]) * (gain * 0.75F / knee));
        const auto old = [&](const auto& plane, int i) {
            if (mean_.empty()) return Quad{};
            return compress(window(plane.row(0) + at_, kAround[i]) - (centre + drift_), knee, gain);
        };
#pragma GCC unroll 8
        for (int i = 0; i < Set.means; ++i) put(old(mean_, i));

        const float missed = sum(magnitude(window(miss, kRecent[0])) + magnitude(window(miss, kRecent[1])));
        put(compress(Quad{3 * std::abs(expected_ - centre), 2 * noise(), sign * drift_, missed}, 2, 3));
        const auto hole = [&](int x, int y) { return picture_.holes.empty() ? 0 : picture_.holes.row(y)[at_ + x]; };
        put(Quad{1, sign / 2, number(hole(-1, 0) | hole(0, -1) | hole(-1, -1)), number(breaks_run)});
        // Some entries of a value table are far rarer than their neighbours.
        const int up = static_cast<int>(sign);
        const float* use = &uses_[predicted + kUseMargin];
        const Quad others = {use[up], use[-up], use[up + up], use[-up - up]};
        put((others - *use) * 2 / (others + (*use + 8)));
        if constexpr (Set.details) {
            put(old(picture_.previous, 0));
            put(old(picture_.previous, 1));
            put(Quad{number(hole(-1, 0)), number(hole(0, -1)), number(hole(1, -1)), number(hole(1, 0) | hole(0, 1))});
        }
        return up;
    }

    // The linear prediction learns by normalised least mean squares, from an error that a step cannot inflate.
    [[gnu::always_inline]] void record(int rank) {
        const float error = number(rank) - expected_;
        misses_.row(0)[at_] = error / (std::abs(error) + knee() / 2);
        bends_.row(0)[at_] = soften(number(rank) - plane_);
        uses_[rank + kUseMargin] += 1;
        const float most = 0.5F + 2 * noise();
        const float bounded = limit(error, -most, most);
        linear_.noise += (std::abs(bounded) + 1.0F / 64 - noise()) / 64;
        Quad squares{};
#pragma GCC unroll 16
        for (int i = 0; i < kTaps; ++i) squares += taps_[i] * taps_[i];
        const float correction = bounded / 64 / (sum(squares) + 12);
#pragma GCC unroll 16
        for (int i = 0; i < kTaps; ++i) linear_.weights[i] += taps_[i] * correction;
    }

private:
    // Four samples of a row, starting this far from the sample being coded.
    struct WindowStart {
        int x, y;
    };
    static constexpr std::array<WindowStart, 10> kCausal = {
        {{-4, 0}, {-3, -1}, {1, -1}, {-1, -2}, {-5, -2}, {3, -2}, {-3, -3}, {1, -3}, {-1, -4}, {-8, 0}}};
    static constexpr std::array<WindowStart, 5> kRecent = {{{-4, 0}, {-1, -1}, {-1, -2}, {-5, -1}, {3, -1}}};
    static constexpr std::array<WindowStart, 5> kAround = {{{-1, 0}, {-1, 1}, {-1, -1}, {-5, 0}, {3, 0}}};
    static constexpr int kTaps = Set.taps();
    static constexpr int kUseMargin = 2;

    template <class T>
    [[nodiscard]] Quad window(const T* here, WindowStart at) const {
        return load_quad(here + at.y * stride_ + at.x);
    }
    // Fades out what lies across a step.
    template <class T>
    [[nodiscard]] T soften(T difference) const {
        return difference / (1 + difference * difference * softness_);
    }
    [[nodiscard]] float knee() const { return 1.5F + noise(); }

    const RankPicture& picture_;
    const PaddedPlane<float>& mean_;
    LinearPredictor& linear_;
    std::ptrdiff_t stride_;      // of every plane
    PaddedPlane<float> misses_;  // errors of the linear prediction, compressed
    PaddedPlane<float> bends_;   // errors of the plane, softened
    std::vector<float> uses_;    // how often each rank has occurred

    std::ptrdiff_t at_ = 0;
    std::array<Quad, kTaps> taps_{};
    float plane_ = 0;
    float softness_ = 0;
    float drift_ = 0;  // how far the recent pictures lie above this one, nearby
    float expected_ = 0;
};

}  // namespace segdepth::samples
