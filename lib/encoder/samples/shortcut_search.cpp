// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/shortcut_search.h"

#include <array>
#include <bit>

namespace segdepth::samples {

namespace {

DepthView block_of(DepthView depth, int column, int row) {
    const int x = column * kStillBlock;
    const int y = row * kStillBlock;
    return {&depth(x, y), std::min(kStillBlock, depth.width - x), std::min(kStillBlock, depth.height - y),
            depth.stride};
}

bool is_flat(DepthView block) {
    for (int y = 0; y < block.height; ++y) {
        if (count_equal(block.row(y), block.width, block(0, 0)) != block.width) return false;
    }
    return true;
}

}  // namespace

bool is_within(DepthView source, DepthView other, int invalid, int bound) {
    const auto most = static_cast<Sample>(bound);
    const auto hole = static_cast<Sample>(invalid);
    for (int y = 0; y < source.height; ++y) {
        const Sample* a = source.row(y);
        const Sample* b = other.row(y);
        // Masks, where flags would keep the loop from being vectorised.
        Sample beyond = 0;
        Sample holes_differ = 0;
        for (int x = 0; x < source.width; ++x) {
            beyond |=
                static_cast<Sample>(static_cast<Sample>(a[x] > b[x] ? a[x] - b[x] : b[x] - a[x]) > most ? 65535 : 0);
            holes_differ |= static_cast<Sample>((a[x] == hole ? 65535 : 0) ^ (b[x] == hole ? 65535 : 0));
        }
        if (beyond != 0 || (invalid >= 0 && holes_differ != 0)) return false;
    }
    return true;
}

double squared_error(DepthView source, DepthView other) {
    std::uint64_t sum = 0;
    for (int y = 0; y < source.height; ++y) {
        const Sample* a = source.row(y);
        const Sample* b = other.row(y);
#pragma GCC unroll 4
        for (int x = 0; x < source.width; ++x) {
            const std::int64_t error = a[x] - b[x];
            sum += error * error;
        }
    }
    return static_cast<double>(sum);
}

Plane<std::uint8_t> blocks_within(DepthView source, DepthView other, int invalid, int bound) {
    Plane<std::uint8_t> blocks((source.width + kStillBlock - 1) / kStillBlock,
                               (source.height + kStillBlock - 1) / kStillBlock);
    for (int y = 0; y < blocks.height(); ++y) {
        for (int x = 0; x < blocks.width(); ++x) {
            blocks(x, y) = is_within(block_of(source, x, y), block_of(other, x, y), invalid, bound) ? 1 : 0;
        }
    }
    return blocks;
}

Plane<std::uint8_t> find_still_blocks(DepthView source, DepthView previous, int invalid, int bound) {
    const Plane<std::uint8_t> still = blocks_within(source, previous, invalid, bound);
    int moving = 0;
    int saved = 0;
    for (int y = 0; y < still.height(); ++y) {
        for (int x = 0; x < still.width(); ++x) {
            moving += 1 - still(x, y);
            saved +=
                still(x, y) != 0 && !is_flat(block_of(source, x, y)) ? 1 : 0;  // a flat block is nearly free anyway
        }
    }
    return saved * 16 > moving ? still : Plane<std::uint8_t>();
}

Packing tightest_packing(DepthView source) {
    Sample lowest = 65535;
    Sample highest = 0;
    for (int y = 0; y < source.height; ++y) {
        for (int x = 0; x < source.width; ++x) {
            lowest = std::min(lowest, source(x, y));
            highest = std::max(highest, source(x, y));
        }
    }
    return {lowest, std::max(1, static_cast<int>(std::bit_width(static_cast<unsigned>(highest - lowest))))};
}

Texture probe_texture(DepthView source, const std::vector<Sample>& rank_of, int invalid) {
    constexpr int kSpacing = 11;
    int probes = 0;
    int misses = 0;
    int changes = 0;
    for (int y = 1; y < source.height; y += kSpacing) {
        const Sample* row = source.row(y);
        const Sample* above = source.row(y - 1);
        for (int x = 2; x + 1 < source.width; x += kSpacing) {
            ++probes;
            const int rank = rank_of[row[x]];
            if (rank == rank_of[row[x - 1]] && rank == rank_of[above[x]]) continue;
            ++changes;
            if (row[x] == invalid || row[x - 1] == invalid || above[x] == invalid || above[x - 1] == invalid) continue;
            const int plane_error = rank - rank_of[row[x - 1]] - rank_of[above[x]] + rank_of[above[x - 1]];
            // An exact pattern, like a checkerboard, repeats itself two samples on.
            misses += std::abs(plane_error) > 1 && rank != rank_of[row[x - 2]] ? 1 : 0;
        }
    }
    return 4 * misses > probes ? Texture::grainy : 16 * changes <= probes ? Texture::flat : Texture::sloping;
}

bool is_mostly_sparse(DepthView source, const ValueTable& table, const std::vector<Sample>& rank_of, int invalid,
                      int width) {
    constexpr int kSpacing = 23;
    int balance = 0;
    for (int y = 0; y < source.height; y += kSpacing) {
        for (int x = 0; x < source.width; x += kSpacing) {
            const std::size_t rank = rank_of[source(x, y)];
            if (source(x, y) == invalid || rank + 1 == table.size()) continue;
            balance += 3 * (table[rank + 1] - table[rank]) > 4 * width ? 1 : -2;
        }
    }
    return balance > 0;
}

bool is_noise(DepthView source, DepthView previous) {
    // Two independent uniform samples lie a third of their range apart, and seldom coincide.
    constexpr int kSpacing = 11;
    constexpr int kFewestProbes = 64;
    std::array<std::int64_t, 6> distances{};
    int probes = 0;
    int coincidences = 0;
    int lowest = 65535;
    int highest = 0;
    for (int y = 2; y < source.height; y += kSpacing) {
        for (int x = 2; x < source.width; x += kSpacing) {
            const int value = source(x, y);
            const std::array<int, 6> others = {
                source(x - 1, y), source(x, y - 1),     source(x - 2, y),
                source(x, y - 2), source(x - 1, y - 1), previous.empty() ? source(x - 2, y - 1) : previous(x, y)};
            for (std::size_t i = 0; i < others.size(); ++i) {
                distances[i] += std::abs(value - others[i]);
                coincidences += value == others[i] ? 1 : 0;
            }
            lowest = std::min(lowest, value);
            highest = std::max(highest, value);
            if (++probes >= kFewestProbes && 4 * coincidences > probes) return false;
        }
    }
    return probes >= kFewestProbes && 7 * std::ranges::min(distances) > std::int64_t{2} * probes * (highest - lowest);
}

}  // namespace segdepth::samples
