// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/papers/shared/transform.h"

#include <cmath>

#include "format/papers/shared/trigonometry.h"

namespace segdepth::methods {
namespace {

Transform make_transform(int size) {
    Transform transform{size, {}, {}};
    for (int k = 0; k < size; ++k) {
        const double norm = std::sqrt((k == 0 ? 1.0 : 2.0) / size);
        for (int i = 0; i < size; ++i) transform.basis.push_back(norm * cosine_of_turn(k * (2 * i + 1), 4 * size));
    }
    for (int diagonal = 0; diagonal < 2 * size - 1; ++diagonal) {
        for (int v = std::max(0, diagonal - size + 1); v <= std::min(diagonal, size - 1); ++v) {
            transform.scan.push_back({static_cast<std::uint8_t>(diagonal - v), static_cast<std::uint8_t>(v)});
        }
    }
    return transform;
}

}  // namespace

const Transform& Transform::of(int size) {
    static const std::array<Transform, kBlockSizes> transforms{make_transform(4), make_transform(8), make_transform(16),
                                                               make_transform(32)};
    return transforms[size_class(size)];
}

template <class Coder>
void code_levels(Coder& coder, LevelModels& models, int size, int context, Levels& levels) {
    if constexpr (Coder::kReading) levels.clear();
    if (!models.any[context].code(coder, !levels.empty())) return;
    const std::vector<Transform::Frequency>& scan = Transform::of(size).scan;
    check_written<Coder>(!levels.empty() && levels.size() <= scan.size() && levels.back() != 0,
                         "a block's levels run past its last coefficient");
    for (std::size_t i = 0;; ++i) {
        if constexpr (Coder::kReading) levels.push_back(0);
        const auto [u, v] = scan[i];
        const int band = std::min(static_cast<int>(std::bit_width(0U + u + v)), LevelModels::kBands - 1);
        const bool at_end = i + 1 == scan.size();
        // Upright and level edges put their energy on the two axes.
        if (!at_end && !models.nonzero[2 * band + (u == 0 || v == 0 ? 1 : 0)].code(coder, levels[i] != 0)) continue;
        const int magnitude = 1 + models.magnitude[std::min(band, 2)].code(coder, std::abs(levels[i]) - 1);
        levels[i] = coder.bit(levels[i] < 0, kEven) ? -magnitude : magnitude;
        if (at_end || models.last[2 * band + (magnitude > 1 ? 1 : 0)].code(coder, i + 1 == levels.size())) return;
    }
}

template void code_levels(RangeWriter&, LevelModels&, int, int, Levels&);
template void code_levels(RangeReader&, LevelModels&, int, int, Levels&);
template void code_levels(BitCounter&, LevelModels&, int, int, Levels&);

void add_residual(const Levels& levels, int size, double step, int low, int high, Tile& tile) {
    if (levels.empty()) {
        for (int i = 0; i < size * size; ++i) tile[i] = std::clamp(tile[i], low, high);
        return;
    }
    const Transform& transform = Transform::of(size);
    std::array<std::array<double, kMaxBlock>, kMaxBlock> rows;  // one for each vertical frequency
    int used = 0;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        if (levels[i] == 0) continue;
        const auto [u, v] = transform.scan[i];
        for (; used <= v; ++used) rows[used].fill(0);
        const double amplitude = levels[i] * step;
        for (int x = 0; x < size; ++x) rows[v][x] += amplitude * transform.basis[u * size + x];
    }
    for (int y = 0; y < size; ++y) {
        for (int x = 0; x < size; ++x) {
            double value = tile[y * size + x];
            for (int v = 0; v < used; ++v) value += rows[v][x] * transform.basis[v * size + y];
            tile[y * size + x] = low + static_cast<int>(std::clamp<double>(value, low, high) - low + 0.5);
        }
    }
}

}  // namespace segdepth::methods
