// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cmath>

#include "format/predict/detail_kernels.h"

namespace segdepth {
namespace {

// 64 times the square of the slope, by Sobel's operator.
float steepness(const Field& pixels, int x, int y) {
    const auto rise = [&](int row) { return pixels.clamped(x + 1, row) - pixels.clamped(x - 1, row); };
    const auto sum = [&](int row) {
        return binomial(pixels.clamped(x - 1, row), pixels.clamped(x, row), pixels.clamped(x + 1, row));
    };
    const float across = binomial(rise(y - 1), rise(y), rise(y + 1));
    const float down = sum(y + 1) - sum(y - 1);
    return across * across + down * down;
}

float channel_at(const ChannelSources& sources, Channel which, int x, int y) {
    const float own = sources.pixels->clamped(x, y);
    const bool bent = (*sources.bends)(x / kCell, y / kCell) >= sources.least_bend;
    switch (which) {
        case Channel::offset:
            return 1;
        case Channel::slope:
            return bent ? std::sqrt(steepness(*sources.pixels, x, y)) * 0.125F : 0;
        case Channel::softening:
            return bent ? softened_at(*sources.pixels, x, y) - own : 0;
        case Channel::contrast:
            return own - spread_at(*sources.surround, x, y);
        case Channel::depth:
            return own - sources.mean;
        default:
            return sources.echo->clamped(x, y);
    }
}

void measure(const ChannelSources& sources, Strip strip, const ChannelEnergies& energies) {
    for (int cell = strip.left / kCell; cell < cells_for(strip.right); ++cell) {
        const auto sum = [&](const auto& square) {
            return sum_of_columns(cell, [&](int x) { return square(x, strip.top()) + square(x, strip.top() + 2); });
        };
        const auto energy = [&](Channel which) {
            return 2 * sum([&](int x, int y) {
                       const float value = channel_at(sources, which, x, y);
                       return value * value;
                   });
        };
        const float bend = (*sources.bends)(cell, strip.row);
        const bool bent = bend >= sources.least_bend;
        energies.slope[cell] = bent ? sum([&](int x, int y) { return steepness(*sources.pixels, x, y); }) / 32 : 0;
        energies.softening[cell] = energy(Channel::softening);
        energies.contrast[cell] = bent ? energy(Channel::contrast) : kCell * kCell * (bend * bend);
        if (sources.echo != nullptr) energies.echo[cell] = energy(Channel::echo);
    }
}

void channel(const ChannelSources& sources, Channel which, Strip strip, View<float> out) {
    for (int j = 0; j < kCell; ++j) {
        for (int x = strip.left; x < strip.right; ++x)
            out(x - strip.left, j) = channel_at(sources, which, x, strip.top() + j);
    }
}

void apply(const ChannelSources& sources, const ChannelGains& gains, Strip strip, Field& out) {
    for (int y = strip.top(); y < strip.top() + kCell; ++y) {
        for (int x = strip.left; x < strip.right; ++x) {
            const auto term = [&](const Field* gain, Channel which) {
                return spread_at(*gain, x, y) * channel_at(sources, which, x, y);
            };
            const float own = sources.pixels->clamped(x, y);
            float value = own + (spread_at(*gains.offset, x, y) + spread_at(*gains.pixel, x, y) * own);
            if (gains.slope != nullptr)
                value += term(gains.slope, Channel::slope) + term(gains.softening, Channel::softening);
            if (gains.echo != nullptr) value += term(gains.echo, Channel::echo);
            out(x, y) = value;
        }
    }
}

void echo(const Field& aligned, const Field& pixels, const Field& drift, float limit, Strip strip, Field& out) {
    for (int y = strip.top(); y < strip.top() + kCell; ++y) {
        for (int x = strip.left; x < strip.right; ++x) {
            const float shared = spread_at(drift, x, y);
            const auto at = [&](int column, int row) {
                return aligned.clamped(column, row) - pixels.clamped(column, row) - shared;
            };
            const auto square = [&](int column, int row) { return at(column, row) * at(column, row); };
            const float around = binomial(square(x - 1, y), square(x, y), square(x + 1, y)) +
                                 binomial(square(x, y - 1), square(x, y), square(x, y + 1));
            out(x, y) = at(x, y) * limit / (limit + around * 0.125F);
        }
    }
}

}  // namespace

const DetailKernels kPlainDetailKernels = {.measure = measure, .channel = channel, .apply = apply, .echo = echo};

}  // namespace segdepth
