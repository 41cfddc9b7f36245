// SPDX-License-Identifier: LGPL-2.1-or-later
// Predicts and codes the wide numbers of a band of patches, in raster order (format 12.4). It is the whole coder for
// floats whose every bit counts, and for the parts of a picture that 16-bit samples cannot reach.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "format/entropy/models.h"

namespace segdepth {

class NumberCoder {
public:
    // `temporal`: there is a previous picture.
    NumberCoder(int width, bool temporal);

    void start_row();
    // Every pixel gets exactly one of these calls. `earlier` is its code in the previous picture, if it had one.
    template <class Coder>
    std::int64_t code(Coder& coder, int x, std::int64_t number, std::optional<std::int64_t> earlier);
    void skip(int x, std::optional<std::int64_t> known, std::optional<std::int64_t> earlier);

private:
    static constexpr int kSpatial = 8;
    static constexpr int kPredictors = kSpatial + 2;
    static constexpr int kMargin = 2;
    static constexpr int kLongest = 33;  // bits in the difference of two codes

    struct Pixel {
        double code = 0;
        double earlier = 0;
        std::array<double, kPredictors> errors{};
        int length = 0;  // of its residual, in bits
        int zeros = 0;   // at the low end of its code
    };
    struct LowBits {
        int count = 0;
        std::int64_t value = 0;
    };
    // For one expected length.
    struct LengthModels {
        BitModel reaches;
        std::array<BitModel, 8> longer;
        std::array<BitModel, 8> shorter;
        std::array<BitModel, 5> second_bit;
    };

    Pixel* row(int above) { return rows_[above].data() + kMargin; }
    void note_earlier(int x, std::optional<std::int64_t> earlier);
    [[nodiscard]] std::array<double, kPredictors> predictions(int x);
    template <class Coder>
    LowBits code_low_bits(Coder& coder, int x, std::int64_t number, int most);
    template <class Coder>
    std::int64_t code_residual(Coder& coder, std::int64_t residual, int expected, LengthModels& models);

    int width_;
    int predictors_;
    std::array<std::vector<Pixel>, 3> rows_;  // this one, and the two above it
    std::array<std::array<std::array<LengthModels, 3>, 4>, 5> models_{};
    std::array<std::array<std::array<BitModel, 7>, 7>, 7> low_bits_{};
};

}  // namespace segdepth
