// SPDX-License-Identifier: LGPL-2.1-or-later
#include "render/colour_map/scale_bar.h"

#include <algorithm>
#include <cmath>
#include <string_view>

#include "base/number_text.h"

namespace segdepth {
namespace {

// The layout is counted in dots, which are squares of several pixels in a wide picture.
constexpr int kGlyphWidth = 3;
constexpr int kGlyphHeight = 5;
constexpr int kAdvance = kGlyphWidth + 1;
constexpr int kBarTop = 1;
constexpr int kTickTop = 6;
constexpr int kTextTop = 8;
constexpr int kHeight = 14;
constexpr int kLabelRoom = 28;

constexpr Rgb8 kPaper{0, 0, 0};
constexpr Rgb8 kInk{255, 255, 255};

// The m, which ends a label, is wider than the rest.
constexpr int kUnitWidth = 5;
constexpr std::string_view kLetters = "0123456789.-+em";
constexpr std::array<std::string_view, kGlyphHeight> kFont{
    "###  #  ### ### # # ### ### ### ### ###              #       ",
    "# # ##    #   # # # #   #     # # # # #          #  # # #### ",
    "# #  #  ### ### ### ### ###   # ### ###     ### ### ### # # #",
    "# #  #  #     #   #   # # #   # # #   #          #  #   # # #",
    "### ### ### ###   # ### ###   # ### ###  #           ## # # #",
};

int dot_size(int width) { return std::max(1, (width + 40) / 240); }

int glyph_width(char letter) { return letter == 'm' ? kUnitWidth : kGlyphWidth; }

int text_width(const std::string& text, int dot) {
    return (kAdvance * (static_cast<int>(text.size()) - 1) + glyph_width(text.back())) * dot;
}

// Centred under its tick, unless that would leave the picture.
int text_left(const ScaleLabel& label, int width) {
    const int room = text_width(label.text, dot_size(width));
    return std::clamp(label.x - room / 2, 0, std::max(0, width - room));
}

// The least of 1, 2 and 5 times a power of ten that is not below `least`.
double round_step(double least) {
    const double power = std::pow(10.0, std::floor(std::log10(least)));
    for (const int multiple : {1, 2, 5}) {
        if (multiple * power >= least) return multiple * power;
    }
    return 10 * power;
}

void fill(View<Rgb8> strip, int left, int top, int width, int height, Rgb8 colour) {
    for (int y = top; y < top + height; ++y) {
        for (int x = std::max(left, 0); x < std::min(left + width, strip.width); ++x) strip(x, y) = colour;
    }
}

void draw_text(View<Rgb8> strip, int left, const std::string& text) {
    const int dot = dot_size(strip.width);
    for (const char letter : text) {
        const std::size_t glyph = kLetters.find(letter);
        for (int y = 0; y < kGlyphHeight && glyph != std::string_view::npos; ++y) {
            for (int x = 0; x < glyph_width(letter); ++x) {
                if (kFont[y][glyph * kAdvance + x] == '#')
                    fill(strip, left + x * dot, (kTextTop + y) * dot, dot, dot, kInk);
            }
        }
        left += kAdvance * dot;
    }
}

}  // namespace

int scale_bar_height(int width) { return kHeight * dot_size(width); }

std::vector<ScaleLabel> scale_labels(int width, const std::function<double(double)>& number_at,
                                     const std::string& unit) {
    const int dot = dot_size(width);
    std::vector<ScaleLabel> labels;
    int free_from = 0;
    for (int x = 0; x < width; ++x) {
        const double left = number_at(static_cast<double>(x) / width);
        const double right = number_at(static_cast<double>(x + 1) / width);
        const double per_label = std::abs(right - left) * kLabelRoom * dot;
        if (!std::isnormal(per_label)) continue;

        // The step follows the slope, because distances crowd towards the far end of inverse depth.
        const double step = round_step(per_label);
        const double number = std::ceil(std::min(left, right) / step) * step + 0.0;  // never -0
        if (number > std::max(left, right)) continue;
        const ScaleLabel label{x, number_text(number) + unit};
        if (text_left(label, width) < free_from || text_width(label.text, dot) > width) continue;
        free_from = text_left(label, width) + text_width(label.text, dot) + kAdvance * dot;
        labels.push_back(label);
    }
    return labels;
}

void draw_scale_bar(const ColourRamp& ramp, const std::vector<ScaleLabel>& labels, View<Rgb8> strip) {
    const int dot = dot_size(strip.width);
    fill(strip, 0, 0, strip.width, strip.height, kPaper);
    for (int x = 0; x < strip.width; ++x) {
        const auto index = static_cast<std::size_t>((1 - (x + 0.5) / strip.width) * ramp.size());
        fill(strip, x, kBarTop * dot, 1, (kTickTop - kBarTop) * dot, ramp[index]);
    }
    for (const ScaleLabel& label : labels) {
        fill(strip, label.x - dot / 2, kTickTop * dot, dot, dot, kInk);
        draw_text(strip, text_left(label, strip.width), label.text);
    }
}

}  // namespace segdepth
