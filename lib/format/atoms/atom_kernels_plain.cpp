// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/atoms/atom_kernels.h"

namespace segdepth {
namespace {

float value_at(const AtomWindow& window, int x, int y) {
    const float dx = static_cast<float>(x) - window.x;
    const float dy = static_cast<float>(y) - window.y;
    const float u = dx * window.along_x + dy * window.along_y;
    const float v = dx * window.across_x + dy * window.across_y;
    const float t = std::max(1 - u * u - v * v, 0.0F);
    return t * t * t * (window.even + window.odd * v);
}

void add_window(const AtomWindow& window, float weight, View<const float> channel, View<float> out) {
    for (int y = window.extent.top; y < window.extent.bottom; ++y) {
        for (int x = window.extent.left; x < window.extent.right; ++x)
            out(x, y) += value_at(window, x, y) * (channel.empty() ? 1 : channel(x, y)) * weight;
    }
}

InnerProducts project_window(const AtomWindow& window, const Field& channel, const Field& residual) {
    std::array<float, 8> correlations{};
    std::array<float, 8> energies{};
    for (int y = window.extent.top; y < window.extent.bottom; ++y) {
        for (int x = window.extent.left; x < window.extent.right; ++x) {
            const float term = value_at(window, x, y) * channel(x, y);
            correlations[x % 8] += term * residual(x, y);
            energies[x % 8] += term * term;
        }
    }
    return {sum_of(correlations), sum_of(energies)};
}

InnerProducts project_taps(const AtomTaps& taps, const Field& products, const Field& energies, int x, int y) {
    std::array<float, 8> correlation_lanes{};
    std::array<float, 8> energy_lanes{};
    std::size_t tap = 0;
    y += taps.top;
    for (const AtomTaps::Row& row : taps.rows) {
        for (int i = row.left; i < row.left + row.count; ++i, ++tap) {
            correlation_lanes[tap % 8] += taps.values[tap] * products(x + i, y);
            energy_lanes[tap % 8] += taps.squares[tap] * energies(x + i, y);
        }
        ++y;
    }
    return {sum_of(correlation_lanes), sum_of(energy_lanes)};
}

template <class Value>
void sum_values(const Value& value, Box cells, Field& coarse) {
    for (int y = cells.top; y < cells.bottom; ++y) {
        const auto column = [&](int x) { return value(x, 2 * y) + value(x, 2 * y + 1); };
        for (int x = cells.left; x < cells.right; ++x) coarse(x, y) = column(2 * x) + column(2 * x + 1);
    }
}

void sum_quads(const Field& fine, Box cells, Field& coarse) { sum_values(fine, cells, coarse); }

void sum_product_quads(const Field& a, const Field& b, Box cells, Field& coarse) {
    sum_values([&](int x, int y) { return a(x, y) * b(x, y); }, cells, coarse);
}

}  // namespace

const AtomKernels kPlainAtomKernels = {.add_window = add_window,
                                       .project_window = project_window,
                                       .project_taps = project_taps,
                                       .sum_quads = sum_quads,
                                       .sum_product_quads = sum_product_quads};

}  // namespace segdepth
