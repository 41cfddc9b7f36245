#include "render/synthesis/retouch.h"

#include <cmath>

#include "render/depth_values.h"

namespace segdepth {

void fill_holes(Canvas& canvas, float gain, HoleRays& rays, ThreadPool& pool) {
    rays.fill(canvas.nearness.view(), pool, [&](int x, int y, std::span<const Donor> donors) {
        float farthest = std::numeric_limits<float>::max();
        for (const Donor& donor : donors) farthest = std::min(farthest, canvas.nearness(donor.x, donor.y));
        Pixel sum{};
        float nearness = 0;
        float total = 0;
        for (const Donor& donor : donors) {
            const float own = canvas.nearness(donor.x, donor.y);
            const float ahead = std::min((own - farthest) * gain / 2, 1e4F);
            const float weight = 1 / (donor.distance * (1 + ahead * ahead * ahead * ahead));
            sum += canvas.colour(donor.x, donor.y) * weight;
            nearness += own * weight;
            total += weight;
        }
        canvas.colour(x, y) = sum / total;
        canvas.colour(x, y)[kWeight] = 0;
        canvas.nearness(x, y) = nearness / total;
    });
}

void soften_outlines(const Canvas& canvas, int y, float gain, Pixel* out) {
    const View<const float> nearness = canvas.nearness.view();
    const View<const Pixel> colour = canvas.colour.view();
    for (int x = 0; x < nearness.width; ++x) {
        out[x] = colour(x, y);
        const auto [least, most] = std::minmax({nearness(x, y), nearness.clamped(x - 1, y), nearness.clamped(x + 1, y),
                                                nearness.clamped(x, y - 1), nearness.clamped(x, y + 1)});
        if (!((most - least) * gain > 1) || least == kNoDepth) continue;
        const auto row = [&](int v) {
            return colour.clamped(x - 1, v) + 2 * colour.clamped(x, v) + colour.clamped(x + 1, v);
        };
        out[x] = (row(y - 1) + 2 * row(y) + row(y + 1)) / 16;
    }
}

}  // namespace segdepth
