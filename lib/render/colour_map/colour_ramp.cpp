// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/colour_map/colour_ramp.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace segdepth {
namespace {

using LinearRgb = std::array<double, 3>;

constexpr double kFarLightness = 20;
constexpr double kNearLightness = 92;

// Hues are CIELAB's, in degrees.
struct Curve {
    double far_hue;
    double near_hue;
    double chroma;
};

Curve curve_of(SegdepthColourMap map) {
    if (map == SEGDEPTH_COLOUR_MAP_SPECTRUM) return {.far_hue = 325, .near_hue = 102, .chroma = 48};
    if (map == SEGDEPTH_COLOUR_MAP_EMBER) return {.far_hue = -55, .near_hue = 102, .chroma = 60};
    return {.far_hue = 0, .near_hue = 0, .chroma = 0};
}

// CIELAB to XYZ under D65 (CIE 15), and on to linear sRGB (IEC 61966-2-1).
LinearRgb from_lab(double lightness, double chroma, double hue) {
    const auto uncompressed = [](double f) { return f > 6.0 / 29 ? f * f * f : (f - 4.0 / 29) * 108 / 841; };
    const double angle = hue * std::numbers::pi / 180;
    const double middle = (lightness + 16) / 116;
    const double x = 0.9505 * uncompressed(middle + chroma * std::cos(angle) / 500);
    const double y = uncompressed(middle);
    const double z = 1.0890 * uncompressed(middle - chroma * std::sin(angle) / 200);
    return {3.2406 * x - 1.5372 * y - 0.4986 * z, -0.9689 * x + 1.8758 * y + 0.0415 * z,
            0.0557 * x - 0.2040 * y + 1.0570 * z};
}

// Gives up chroma, never lightness, to stay within sRGB. It keeps off the very edge, where a channel at 0 turns a
// corner that shows as a line.
LinearRgb within_gamut(double lightness, double chroma, double hue) {
    constexpr double kChromaStep = 0.25;
    const double grey = from_lab(lightness, 0, 0)[1];
    for (int steps = static_cast<int>(chroma / kChromaStep); steps > 0; --steps) {
        const LinearRgb colour = from_lab(lightness, steps * kChromaStep, hue);
        if (std::ranges::all_of(colour, [&](double part) { return part >= grey / 8 && part <= 1; })) return colour;
    }
    return {grey, grey, grey};
}

std::uint8_t encoded(double linear) {
    return std::lround(255 * (linear > 0.0031308 ? 1.055 * std::pow(linear, 1 / 2.4) - 0.055 : 12.92 * linear));
}

}  // namespace

ColourRamp colour_ramp(SegdepthColourMap map) {
    const Curve curve = curve_of(map);
    ColourRamp ramp{};
    for (std::size_t i = 0; i < ramp.size(); ++i) {
        const double t = static_cast<double>(i) / (ramp.size() - 1);
        const LinearRgb colour = within_gamut(std::lerp(kFarLightness, kNearLightness, t), curve.chroma,
                                              std::lerp(curve.far_hue, curve.near_hue, t));
        std::ranges::transform(colour, ramp[i].begin(), encoded);
    }
    return ramp;
}

}  // namespace segdepth
