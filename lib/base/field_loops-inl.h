// SPDX-License-Identifier: LGPL-2.1-or-later
// The field kernels as plain loops. They are included inside a namespace, once as the plain twins and once for each
// instruction set, for which the compiler vectorises them. No sum runs along a row, so all give the same bits.

// A row with `reach` copies of each end beyond it.
class PaddedRow {
public:
    PaddedRow(int width, int reach) : values_(width + 2 * reach), width_(width), reach_(reach) {}

    float* data() { return values_.data() + reach_; }
    void pad() {
        std::fill_n(values_.begin(), reach_, data()[0]);
        std::fill_n(data() + width_, reach_, data()[width_ - 1]);
    }

private:
    std::vector<float> values_;
    int width_;
    int reach_;
};

inline void to_field(DepthView samples, Field& out) {
    out.resize(samples.width, samples.height);
    for (int y = 0; y < samples.height; ++y) {
        const Sample* in = samples.row(y);
        float* row = out.row(y);
        for (int x = 0; x < samples.width; ++x) row[x] = in[x];
    }
}

inline void to_samples(const Field& field, int max_value, View<Sample> out) {
    // A stream's gains can take a value past what an int holds, so it is clamped first.
    const auto largest = static_cast<float>(max_value);
    for (int y = 0; y < out.height; ++y) {
        const float* in = field.row(y);
        Sample* row = out.row(y);
        for (int x = 0; x < out.width; ++x) {
            const float value = in[x] + 0.5F;
            const float above = value > 0 ? value : 0;
            row[x] = static_cast<Sample>(static_cast<int>(above < largest ? above : largest));
        }
    }
}

inline void mix(const Field& a, float a_weight, const Field& b, float b_weight, Field& out) {
    out.resize_like(a);
    const int width = a.width();
    for (int y = 0; y < a.height(); ++y) {
        const float* p = a.row(y);
        const float* q = b.row(y);
        float* row = out.row(y);
        for (int x = 0; x < width; ++x) row[x] = a_weight * p[x] + b_weight * q[x];
    }
}

inline void multiply(const Field& a, const Field& b, Field& out) {
    out.resize_like(a);
    const int width = a.width();
    for (int y = 0; y < a.height(); ++y) {
        const float* p = a.row(y);
        const float* q = b.row(y);
        float* row = out.row(y);
        for (int x = 0; x < width; ++x) row[x] = p[x] * q[x];
    }
}

inline void absolute_difference(const Field& a, const Field& b, Field& out) {
    out.resize_like(a);
    const int width = a.width();
    for (int y = 0; y < a.height(); ++y) {
        const float* p = a.row(y);
        const float* q = b.row(y);
        float* row = out.row(y);
        for (int x = 0; x < width; ++x) row[x] = std::abs(p[x] - q[x]);
    }
}

inline double squared_difference(const Field& a, const Field& b) {
    const int width = a.width();
    std::vector<float> columns(width);
    for (int y = 0; y < a.height(); ++y) {
        const float* p = a.row(y);
        const float* q = b.row(y);
        for (int x = 0; x < width; ++x) columns[x] += (p[x] - q[x]) * (p[x] - q[x]);
    }
    double sum = 0;
    for (const float column : columns) sum += column;
    return sum;
}

inline void blur(const Field& in, int gap, Field& out) {
    out.resize_like(in);
    const int width = in.width();
    PaddedRow columns(width, gap);
    float* sums = columns.data();
    for (int y = 0; y < in.height(); ++y) {
        const float* above = in.clamped_row(y - gap);
        const float* middle = in.row(y);
        const float* below = in.clamped_row(y + gap);
        for (int x = 0; x < width; ++x) sums[x] = (above[x] + below[x]) + 2 * middle[x];
        columns.pad();
        float* row = out.row(y);
        for (int x = 0; x < width; ++x) row[x] = ((sums[x - gap] + sums[x + gap]) + 2 * sums[x]) * 0.0625F;
    }
}

inline void row_gradients(const Field& in, int y, float* across, float* down) {
    const int last = in.width() - 1;
    const float* above = in.clamped_row(y - 1);
    const float* middle = in.row(y);
    const float* below = in.clamped_row(y + 1);
    for (int x = 1; x < last; ++x) across[x] = 0.5F * (middle[x + 1] - middle[x - 1]);
    for (const int x : {0, last}) across[x] = 0.5F * (middle[std::min(x + 1, last)] - middle[std::max(x - 1, 0)]);
    for (int x = 0; x <= last; ++x) down[x] = 0.5F * (below[x] - above[x]);
}

inline void gradients(const Field& in, Field& dx, Field& dy) {
    dx.resize_like(in);
    dy.resize_like(in);
    for (int y = 0; y < in.height(); ++y) row_gradients(in, y, dx.row(y), dy.row(y));
}

inline void gradient_magnitude(const Field& in, Field& out) {
    out.resize_like(in);
    const int width = in.width();
    std::vector<float> down(width);
    for (int y = 0; y < in.height(); ++y) {
        float* row = out.row(y);
        row_gradients(in, y, row, down.data());
        for (int x = 0; x < width; ++x) row[x] = std::sqrt(row[x] * row[x] + down[x] * down[x]);
    }
}

inline void halve(const Field& in, Field& out) {
    const int width = in.width();
    out.resize((width + 1) / 2, (in.height() + 1) / 2);
    const std::ptrdiff_t half = out.width();
    PaddedRow columns(width, 1);
    float* sums = columns.data();
    for (int y = 0; y < out.height(); ++y) {
        const float* upper = in.row(2 * y);
        const float* lower = in.clamped_row(2 * y + 1);
        for (int x = 0; x < width; ++x) sums[x] = upper[x] + lower[x];
        columns.pad();
        float* row = out.row(y);
        for (std::ptrdiff_t x = 0; x < half; ++x) row[x] = (sums[2 * x] + sums[2 * x + 1]) * 0.25F;
    }
}

inline void enlarge(const Field& in, float gain, Field& out) {
    const int width = in.width();
    const std::ptrdiff_t pairs = out.width() / 2;
    const float weight = gain * 0.0625F;
    PaddedRow columns(width, 1);
    float* sums = columns.data();
    for (int y = 0; y < out.height(); ++y) {
        const float* near = in.row(y / 2);
        const float* far = in.clamped_row(y / 2 + (y % 2 == 0 ? -1 : 1));
        for (int x = 0; x < width; ++x) sums[x] = (3 * near[x] + far[x]) * weight;
        columns.pad();
        float* row = out.row(y);
        for (std::ptrdiff_t x = 0; x < pairs; ++x) {
            row[2 * x] = 3 * sums[x] + sums[x - 1];
            row[2 * x + 1] = 3 * sums[x] + sums[x + 1];
        }
        if (out.width() % 2 == 1) row[2 * pairs] = 3 * sums[pairs] + sums[pairs - 1];
    }
}

inline void corners_of(const Field& in, Field& out) {
    const int width = in.width();
    out.resize(width + 1, in.height() + 1);
    PaddedRow columns(width, 1);
    float* sums = columns.data();
    for (int y = 0; y < out.height(); ++y) {
        const float* upper = in.clamped_row(y - 1);
        const float* lower = in.clamped_row(y);
        for (int x = 0; x < width; ++x) sums[x] = upper[x] + lower[x];
        columns.pad();
        float* row = out.row(y);
        for (int x = 0; x <= width; ++x) row[x] = (sums[x - 1] + sums[x]) * 0.25F;
    }
}

inline void subdivide(const Field& in, Field& out) {
    const int width = in.width();
    const std::ptrdiff_t pairs = out.width() / 2;
    std::vector<float> means(width);
    for (int y = 0; y < out.height(); ++y) {
        const float* upper = in.row(y / 2);
        const float* lower = in.row((y + 1) / 2);
        for (int x = 0; x < width; ++x) means[x] = (upper[x] + lower[x]) * 0.5F;
        float* row = out.row(y);
        for (std::ptrdiff_t x = 0; x < pairs; ++x) {
            row[2 * x] = means[x];
            row[2 * x + 1] = (means[x] + means[x + 1]) * 0.5F;
        }
        if (out.width() % 2 == 1) row[2 * pairs] = means[pairs];
    }
}

inline constexpr FieldKernels kLoops = {.to_field = to_field,
                                        .to_samples = to_samples,

                                        .mix = mix,
                                        .multiply = multiply,
                                        .absolute_difference = absolute_difference,

                                        .squared_difference = squared_difference,
                                        .blur = blur,
                                        .gradients = gradients,
                                        .gradient_magnitude = gradient_magnitude,
                                        .halve = halve,
                                        .enlarge = enlarge,
                                        .corners_of = corners_of,
                                        .subdivide = subdivide};
