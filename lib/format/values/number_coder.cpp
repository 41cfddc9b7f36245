// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/values/number_coder.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace segdepth {
namespace {

constexpr double kGreatestCode = 0x1p32;
constexpr int kMostLowBits = 16;

int length_of(std::int64_t number) { return std::bit_width(static_cast<std::uint64_t>(std::abs(number))); }

}  // namespace

NumberCoder::NumberCoder(int width, bool temporal) : width_(width), predictors_(temporal ? kPredictors : kSpatial) {
    for (std::vector<Pixel>& pixels : rows_) pixels.resize(width + 2 * kMargin);
}

// What lies beyond the right end is the row's last pixel, and beyond the left end the first of the row above.
void NumberCoder::start_row() {
    row(0)[width_] = row(0)[width_ + 1] = row(0)[width_ - 1];
    std::rotate(rows_.begin(), rows_.end() - 1, rows_.end());
    row(0)[-1] = row(0)[-2] = row(1)[0];
}

void NumberCoder::note_earlier(int x, std::optional<std::int64_t> earlier) {
    row(0)[x].earlier = earlier ? static_cast<double>(*earlier) : row(0)[x - 1].earlier;
}

// A pixel without a number of its own passes on the errors from above, and a hole the code from its left.
void NumberCoder::skip(int x, std::optional<std::int64_t> known, std::optional<std::int64_t> earlier) {
    Pixel& pixel = row(0)[x];
    pixel = row(1)[x];
    pixel.code = known ? static_cast<double>(*known) : row(0)[x - 1].code;
    note_earlier(x, earlier);
}

std::array<double, NumberCoder::kPredictors> NumberCoder::predictions(int x) {
    const Pixel* const here = row(0) + x;
    const Pixel* const above = row(1) + x;
    const Pixel* const above2 = row(2) + x;
    const double w = here[-1].code;
    const double n = above[0].code;
    const double nw = above[-1].code;
    const double ne = above[1].code;
    const auto change = [](const Pixel& pixel) { return pixel.code - pixel.earlier; };
    return {w,
            n,
            w + n - nw,
            w + ne - n,
            n + ne - above2[1].code,
            2 * w - here[-2].code,
            2 * n - above2[0].code,
            (w + ne) / 2 + (n - above2[0].code) / 2,
            here[0].earlier,
            here[0].earlier + change(here[-1]) + change(above[0]) - change(above[-1])};
}

// Floats that were computed with less precision end in zeros, which no prediction of their value can foresee. So the
// lowest bits are coded first, up to the first that is set, by how many neighbours have a set bit as low.
template <class Coder>
NumberCoder::LowBits NumberCoder::code_low_bits(Coder& coder, int x, std::int64_t number, int most) {
    const std::array zeros{row(0)[x - 1].zeros, row(0)[x - 2].zeros, row(1)[x - 1].zeros,
                           row(1)[x].zeros,     row(1)[x + 1].zeros, row(2)[x].zeros};
    const auto set_by = [&](int bit) {
        return std::ranges::count_if(zeros, [bit](int count) { return count <= bit; });
    };
    for (int bit = 0; bit < most; ++bit) {
        BitModel& model = low_bits_[set_by(bit - 1)][set_by(bit)][set_by(bit + 1)];
        if (model.code(coder, (number >> bit & 1) != 0)) return {bit + 1, std::int64_t{1} << bit};
    }
    return {most, 0};
}

// The residual's length in bits, counted up or down from the expected one; then its other bits and its sign.
template <class Coder>
std::int64_t NumberCoder::code_residual(Coder& coder, std::int64_t residual, int expected, LengthModels& models) {
    const int wanted = length_of(residual);
    const auto capped = [](auto& list, int index) -> BitModel& {
        return list[std::clamp<int>(index, 0, list.size() - 1)];
    };
    int length = expected;
    if (models.reaches.code(coder, wanted >= expected)) {
        while (length < kLongest && capped(models.longer, length - expected).code(coder, wanted > length)) ++length;
    } else {
        --length;
        while (length > 0 && capped(models.shorter, expected - 1 - length).code(coder, wanted < length)) --length;
    }
    if (length == 0) return 0;

    const auto source = static_cast<std::uint64_t>(std::abs(residual));
    std::int64_t magnitude = 1;
    if (length > 1) {
        const int rest = length - 2;
        magnitude = 2 + capped(models.second_bit, length - expected + 2).code(coder, (source >> rest & 1) != 0);
        magnitude = magnitude << rest |
                    code_bits(coder, static_cast<std::uint32_t>(source & ((std::uint64_t{1} << rest) - 1)), rest);
    }
    return coder.bit(residual < 0, kEven) ? -magnitude : magnitude;
}

template <class Coder>
std::int64_t NumberCoder::code(Coder& coder, int x, std::int64_t number, std::optional<std::int64_t> earlier) {
    Pixel* const here = row(0) + x;
    const Pixel* const above = row(1) + x;
    note_earlier(x, earlier);

    // Each predictor counts by the inverse square of its errors at the four nearest pixels.
    const std::array<double, kPredictors> guesses = predictions(x);
    double sum = 0;
    double weights = 0;
    double least_error = kGreatestCode;
    for (int i = 0; i < predictors_; ++i) {
        const double error = here[-1].errors[i] + above[-1].errors[i] + above[0].errors[i] + above[1].errors[i];
        const double weight = 1 / (error * error + 0.25);
        sum += weight * guesses[i];
        weights += weight;
        least_error = std::min(least_error, error);
    }
    const auto prediction =
        static_cast<std::int64_t>(std::floor(std::clamp(sum / weights, -kGreatestCode, kGreatestCode) + 0.5));

    // In eighths of a bit: the neighbours' lengths, and that of the best predictor's mean error.
    const int eighths = here[-1].length + above[0].length + here[-2].length + above[-1].length + above[1].length +
                        above[2].length + 2 * length_of(static_cast<std::int64_t>(least_error / 4));
    const int expected = std::max(eighths / 8, 1);
    const int nearest = std::max(here[-1].length, above[0].length) - expected;
    LengthModels& models = models_[std::min(eighths / 8, 4)][eighths % 8 / 2][nearest <= 0 ? 0 : nearest <= 2 ? 1 : 2];

    // The rest of the number is a whole count of the units that the low bits leave.
    const LowBits low = code_low_bits(coder, x, number, std::clamp(expected - 3, 0, kMostLowBits));
    const std::int64_t unit = std::int64_t{1} << low.count;
    const std::int64_t start = ((prediction - low.value + unit / 2) >> low.count) * unit + low.value;
    number = start + unit * code_residual(coder, (number - start) >> low.count, expected - low.count, models);

    here->code = static_cast<double>(number);
    here->length = length_of(number - prediction);
    here->zeros = std::countr_zero(static_cast<std::uint64_t>(number));
    for (int i = 0; i < predictors_; ++i) here->errors[i] = std::fabs(here->code - guesses[i]);
    return number;
}

template std::int64_t NumberCoder::code(RangeWriter&, int, std::int64_t, std::optional<std::int64_t>);
template std::int64_t NumberCoder::code(RangeReader&, int, std::int64_t, std::optional<std::int64_t>);

}  // namespace segdepth
