// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/synthesis/hole_filler.h"

#include <cmath>

#include "render/depth_kernels.h"
#include "render/depth_values.h"

namespace segdepth {
namespace {

// Depths that differ by this many pixels of parallax count half as one surface.
constexpr float kSameSurface = 2.5F;
// What lies along the motion was the hole's neighbour in the source. Beyond kDonorRange pixels, weight falls with the
// square of the distance.
constexpr float kAlongWeight = 2;
constexpr float kDonorRange = 5;
constexpr int kWidestSpacing = 16;

// Texture fades in between these distances from a hole's rim. Narrow holes are closer to the truth without it.
constexpr float kTextureFrom = 2;
constexpr float kTextureFull = 6;
// Detail is limited softly to this many 8-bit levels, so that grain is copied and outlines are not.
constexpr float kMostDetail = 48;
// Texture comes from this many pixels away, or a power of two times that, up to kFarthestCopy.
constexpr int kNearestCopy = 24;
constexpr int kFarthestCopy = 1024;
constexpr int kDetailRadius = 8;
// The parallax by which a source of texture may differ from the hole: a surface slants over such a distance.
constexpr float kTextureSurface = 5;

// Less than this marks the rim of an object, whose colour must not be copied.
constexpr float kTrustedWeight = 0.5F;

// A picture that wraps is filled with this share of its width repeated on each side.
constexpr int kWrapShare = 4;

// 1 on the same surface, falling smoothly to almost 0 beyond it.
float likeness(float parallax) {
    const float apart = std::min(std::abs(parallax) / kSameSurface, 1e4F);
    return 1 / (1 + (apart * apart) * (apart * apart));
}

// The nearness of the surface that a hole belongs to. Beside the one object that has uncovered it, that is the farther
// side along the motion. What several views all missed lies between objects, and the farthest donor is the better
// guess. A hole that reaches the picture's border is not behind anything: there the scene continues, however near it
// is.
float background_of(std::span<const Donor> donors, View<const float> nearness, int axis, bool one_view) {
    float farthest = std::numeric_limits<float>::max();
    float along = farthest;
    int count = 0;
    for (const Donor& donor : donors) {
        farthest = std::min(farthest, nearness(donor.x, donor.y));
        if (donor.direction / 2 != axis) continue;
        along = std::min(along, nearness(donor.x, donor.y));
        ++count;
    }
    return count == 1 || (count == 2 && one_view) ? along : farthest;
}

// What is left of a pixel without the mean of its surroundings, as far as those were seen and lie on its surface.
PackedColour detail_at(const Canvas& canvas, int x, int y, float step) {
    const View<const float> nearness = canvas.nearness.view();
    const int near = (kDetailRadius + 1) / 2;
    const int far = kDetailRadius;
    const PackedColour own = canvas.pixel(x, y);
    PackedColour sum{};
    float count = 1;
    for (const auto& [dx, dy] : {std::pair(far, near), {-near, far}, {-far, -near}, {near, -far}}) {
        if (!nearness.contains(x + dx, y + dy) || canvas.weight(x + dx, y + dy) == 0 ||
            std::abs(nearness(x + dx, y + dy) - nearness(x, y)) > step) {
            continue;
        }
        sum += own - canvas.pixel(x + dx, y + dy);
        ++count;
    }
    return sum / count;
}

void copy_columns(const Canvas& from, int first, Canvas& to) {
    const int width = from.nearness.width();
    const auto copy_plane = [&](const Plane<float>& source, Plane<float>& target) {
        for (int y = 0; y < target.height(); ++y) {
            for (int x = 0, u = first; x < target.width(); u = 0) {
                const int count = std::min(width - u, target.width() - x);
                std::copy_n(&source(u, y), count, &target(x, y));
                x += count;
            }
        }
    };
    for (int c = 0; c < 3; ++c) copy_plane(from.colour[c], to.colour[c]);
    copy_plane(from.weight, to.weight);
    copy_plane(from.nearness, to.nearness);
}

}  // namespace

void HoleFiller::fill(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool) {
    const int width = canvas.nearness.width();
    const int margin = wraps_around(nearest.target->camera) ? width / kWrapShare : 0;
    bool any = false;
    for (int y = 0; margin > 0 && !any && y < canvas.nearness.height(); ++y) {
        any = depth_kernels().next_hole(canvas.nearness.row(y), 0, width) < width;
    }
    if (!any) {
        fill_flat(canvas, nearest, pool);
        return;
    }
    unrolled_.resize(width + 2 * margin, canvas.nearness.height());
    copy_columns(canvas, width - margin, unrolled_);
    fill_flat(unrolled_, nearest, pool);
    copy_columns(unrolled_, margin, canvas);
}

void HoleFiller::fill_flat(Canvas& canvas, const WarpSource& nearest, ThreadPool& pool) {
    const View<float> nearness = canvas.nearness.view();
    const float gain = nearest.gain();
    const int axis = nearest.gain_y > nearest.gain_x ? 1 : 0;
    reach_.resize(nearness.width, nearness.height);
    rays_.fill(nearness, pool, [&](int x, int y, std::span<const Donor> donors) {
        const float background = background_of(donors, nearness, axis, nearest.alone);
        PackedColour sum{};
        float depth = 0;
        float reach = 0;
        float total = 0;
        for (const Donor& donor : donors) {
            const float own = nearness(donor.x, donor.y);
            const float share = likeness(std::max(own - background, 0.0F) * gain);
            const float along = donor.direction / 2 == axis ? kAlongWeight : 1;
            const float weight = along * share / (donor.distance * (1 + donor.distance / kDonorRange));
            sum += canvas.pixel(donor.x, donor.y) * weight;
            depth += own * weight;
            reach += weight * donor.distance;
            total += weight;
        }
        canvas.set_pixel(x, y, sum / total);
        nearness(x, y) = depth / total;
        reach_(x, y) = static_cast<std::uint8_t>(std::min(reach / total, 255.0F));
    });
    if (nearness(0, 0) == kNoDepth) return;  // nothing was seen at all
    deep_.assign(rays_.holes().begin(), rays_.holes().end());
    for (int spacing = 1; spacing <= kWidestSpacing; spacing *= 2) blur(canvas, spacing, gain, pool);
    if (texture_) add_texture(canvas, nearest, axis, pool);
}

// Each pixel takes the detail of the first of a few fixed places that shows its own surface. Neighbours mostly agree on
// the place, so whole patches are copied. The places depend neither on the rim nor on a search, which would flicker.
void HoleFiller::add_texture(Canvas& canvas, const WarpSource& nearest, int axis, ThreadPool& pool) {
    const View<const float> nearness = canvas.nearness.view();
    const std::span<const HolePosition> holes = rays_.holes();
    const float step = nearest.nearness_of(kTextureSurface);
    const float most = kMostDetail * static_cast<float>(1 << (nearest.colour->bit_depth - 8));
    const auto borrowed_detail = [&](int x, int y) {
        for (int distance = kNearestCopy; distance <= kFarthestCopy; distance *= 2) {
            for (int turn = 0; turn < 4; ++turn) {
                const auto [dx, dy] = HoleRays::kDirections[turn ^ (2 * axis)];
                const int u = x + dx * distance;
                const int v = y + dy * distance;
                if (nearness.contains(u, v) && canvas.weight(u, v) > kTrustedWeight &&
                    std::abs(nearness(u, v) - nearness(x, y)) <= step) {
                    return detail_at(canvas, u, v, step);
                }
            }
        }
        return PackedColour{};
    };
    for_each_band(pool, static_cast<int>(holes.size()), [&](int first, int end) {
        for (const auto [x, y] : holes.subspan(first, end - first)) {
            const float share = (static_cast<float>(reach_(x, y)) - kTextureFrom) / (kTextureFull - kTextureFrom);
            if (share <= 0) continue;
            const PackedColour detail = borrowed_detail(x, y);
            const float size = std::max({std::abs(detail[0]), std::abs(detail[1]), std::abs(detail[2])});
            canvas.set_pixel(x, y, canvas.pixel(x, y) + detail * (std::min(share, 1.0F) * most / (most + size)));
        }
    });
}

// Rays leave streaks. Each pass blurs twice as widely as the last, and only pixels twice that deep in their hole.
void HoleFiller::blur(Canvas& canvas, int spacing, float gain, ThreadPool& pool) {
    const View<const float> nearness = canvas.nearness.view();
    std::erase_if(deep_, [&](HolePosition hole) { return reach_(hole.x, hole.y) < 2 * spacing; });
    blurred_.resize(deep_.size());
    for_each_band(pool, static_cast<int>(deep_.size()), [&](int first, int end) {
        for (int hole = first; hole < end; ++hole) {
            const auto [x, y] = deep_[hole];
            const std::array<int, 3> columns{std::max(x - spacing, 0), x, std::min(x + spacing, nearness.width - 1)};
            const float own = nearness(x, y);
            PackedColour sum{};
            PackedColour totals{};
            for (int tap = -1; tap <= 1; ++tap) {
                const int v = std::clamp(y + tap * spacing, 0, nearness.height - 1);
                const float* const depths = nearness.row(v);
                // likeness() of three taps at once.
                const PackedColour apart =
                    (PackedColour{depths[columns[0]], depths[x], depths[columns[2]], own} - own) *
                    (gain / kSameSurface);
                const PackedColour weights =
                    PackedColour{1, 2, 1, 0} * (tap == 0 ? 2.0F : 1.0F) / (1 + (apart * apart) * (apart * apart));
                for (int i = 0; i < 3; ++i) sum += canvas.pixel(columns[i], v) * weights[i];
                totals += weights;
            }
            blurred_[hole] = sum / (totals[0] + totals[1] + totals[2]);
        }
    });
    for (std::size_t hole = 0; hole < deep_.size(); ++hole) {
        canvas.set_pixel(deep_[hole].x, deep_[hole].y, blurred_[hole]);
    }
}

}  // namespace segdepth
