// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/regions/cell_grid.h"

#include <cmath>
#include <utility>

namespace segdepth {
namespace {

// Of a whole cell.
constexpr float kCellWeight = kCell * kCell;
constexpr double kCellMiddle = (kCell - 1) / 2.0;
constexpr double kCellVariance = (kCell * kCell - 1) / 12.0;

constexpr int kCentre = 1 << kLargestScale;
using Profiles = std::array<std::array<float, 2 * kCentre + kWindowOverrun>, kLargestScale + 1>;

template <class Height>
Profiles tabulate(Height height) {
    Profiles table{};
    for (int scale = 0; scale <= kLargestScale; ++scale) {
        for (int i = -bump_reach(scale); i <= bump_reach(scale); ++i) table[scale][kCentre + i] = height(scale, i);
    }
    return table;
}

const float* squared_profile(int scale) {
    static const Profiles table = tabulate([](int s, int i) { return bump_profile(s)[i] * bump_profile(s)[i]; });
    return table[scale].data() + kCentre;
}

const float* normative_squares(int scale) {
    static const Profiles table =
        tabulate([](int s, int i) { return static_cast<float>(bump_squares(s)[i]) / kSquareUnit; });
    return table[scale].data() + kCentre;
}

std::ptrdiff_t padded(int count) {
    return (count + kWindowOverrun - 1) / kWindowOverrun * std::ptrdiff_t{kWindowOverrun};
}

}  // namespace

void CellGrid::start(const Box& cells, Point origin) {
    cells_ = cells;
    origin_ = origin;
    stride_ = cells.width() + kWindowOverrun;
    for (std::vector<float>* plane : {&weights_, &errors_, &owned_}) plane->assign(stride_ * cells.height(), 0);
    for (auto& maps : inverse_energies_) {
        for (std::vector<float>& map : maps) map.clear();
    }
    slots_.resize(weights_.size());
    used_.clear();
    spans_.clear();
    span_rests_.clear();
    terms_ = {};
}

void CellGrid::load(const RegionCells& region) {
    load_spans(region.spans);
    load_pieces(region.pieces);
}

void CellGrid::load_spans(std::span<const CellSpan> spans) {
    auto span = std::partition_point(spans.begin(), spans.end(), [&](const CellSpan& s) { return s.y < cells_.top; });
    for (; span != spans.end() && span->y < cells_.bottom; ++span) {
        const int left = std::max(span->left, cells_.left);
        const int count = std::min(span->right, cells_.right) - left;
        if (count <= 0) continue;
        const std::ptrdiff_t at = index(left, span->y);
        const float* data = span->data + (left - span->left);
        std::fill_n(&owned_[at], count, 1.0F);
        std::fill_n(&weights_[at], count, kCellWeight);
        std::copy_n(data, count, &errors_[at]);
        spans_.push_back({static_cast<int>(at), count, static_cast<int>(span_rests_.size()),
                          left * kCell - origin_.x + kCellMiddle, span->y * kCell - origin_.y + kCellMiddle});
        span_rests_.insert(span_rests_.end(), data, data + count);
    }
}

void CellGrid::load_pieces(std::span<const CellPiece> pieces) {
    auto piece =
        std::partition_point(pieces.begin(), pieces.end(), [&](const CellPiece& p) { return p.y < cells_.top; });
    for (; piece != pieces.end() && piece->y < cells_.bottom; ++piece) {
        if (piece->x < cells_.left || piece->x >= cells_.right) continue;
        const std::ptrdiff_t at = index(piece->x, piece->y);
        if (piece->owns) owned_[at] = 1;
        if (piece->weight <= 0) continue;
        if (weights_[at] == 0) {
            slots_[at] = static_cast<int>(used_.size());
            used_.push_back({static_cast<int>(at), 0, 0, {}});
        }
        weights_[at] += piece->weight;
        errors_[at] += piece->data;
        const double x = piece->x * kCell - origin_.x;
        const double y = piece->y * kCell - origin_.y;
        const auto [by_x, by_y, by_xx, by_xy, by_yy] = piece->places;
        const double weight = piece->weight;
        Terms& sums = used_[slots_[at]].means;  // until finish()
        sums[1] += by_x + x * weight;
        sums[2] += by_y + y * weight;
        sums[3] += by_xx + x * (2 * by_x + x * weight);
        sums[4] += by_xy + x * by_y + y * (by_x + x * weight);
        sums[5] += by_yy + y * (2 * by_y + y * weight);
    }
}

void CellGrid::finish() {
    for (Cell& cell : used_) {
        cell.weight = weights_[cell.index];
        cell.rest = errors_[cell.index];
        const double share = 1.0 / cell.weight;
        for (double& mean : cell.means) mean *= share;
        cell.means[0] = 1;
    }
}

void CellGrid::set_polynomial(const Terms& terms) {
    if (terms == terms_) return;
    Terms change;
    for (int i = 0; i < kTerms; ++i) change[i] = terms[i] - terms_[i];
    terms_ = terms;
    const Polynomial changed{{}, change};
    for (const Span& span : spans_) {
        const double slope = change[1] + 2 * span.x * change[3] + span.y * change[4];
        const auto a =
            static_cast<float>(kCellWeight * (changed.at(span.x, span.y) + kCellVariance * (change[3] + change[5])));
        const auto b = static_cast<float>(kCellWeight * kCell * slope);
        const auto c = static_cast<float>(kCellWeight * kCell * kCell * change[3]);
        float* const rests = &span_rests_[span.rest];
        float* const errors = &errors_[span.index];
        for (int i = 0; i < span.count; ++i) {
            const float removed = a + static_cast<float>(i) * (b + static_cast<float>(i) * c);
            rests[i] -= removed;
            errors[i] -= removed;
        }
    }
    for (Cell& cell : used_) {
        const Terms& m = cell.means;
        const double mean = (change[0] + change[1] * m[1]) + (change[2] * m[2] + change[3] * m[3]) +
                            (change[4] * m[4] + change[5] * m[5]);
        const auto removed = static_cast<float>(cell.weight * mean);
        cell.rest -= removed;
        errors_[cell.index] -= removed;
    }
}

Window CellGrid::window(const Bump& bump, const float* (*profile)(int), std::ptrdiff_t& first) const {
    const Box box = bump.support().within(cells_);
    first = box.empty() ? 0 : index(box.left, box.top);
    if (box.empty()) return {0, 0, stride_, nullptr, nullptr};
    return {box.width(), box.height(), stride_, profile(bump.shape.x) + (box.left - bump.centre.x),
            profile(bump.shape.y) + (box.top - bump.centre.y)};
}

void CellGrid::subtract(const Bump& bump, float height) {
    std::ptrdiff_t first = 0;
    const Window part = window(bump, bump_profile, first);
    kernels_->add_outer_masked(&errors_[first], &weights_[first], part, -height);
}

bool CellGrid::owns(Point cell) const {
    return cell.x >= cells_.left && cell.x < cells_.right && cell.y >= cells_.top && cell.y < cells_.bottom &&
           owned_[index(cell.x, cell.y)] != 0;
}

float CellGrid::correlation(const Bump& bump) const {
    std::ptrdiff_t first = 0;
    const Window part = window(bump, bump_profile, first);
    return kernels_->sum_outer(&errors_[first], part);
}

float CellGrid::energy(const Bump& bump) const {
    std::ptrdiff_t first = 0;
    const Window part = window(bump, squared_profile, first);
    return kernels_->sum_outer(&weights_[first], part);
}

float CellGrid::unit(const Bump& bump) const {
    std::ptrdiff_t first = 0;
    const Window part = window(bump, normative_squares, first);
    return 1 / (kCell * std::sqrt(kernels_->sum_outer(&owned_[first], part)));
}

Terms CellGrid::error_products() const {
    Terms products{};
    for (const Span& span : spans_) {
        const RunSums sums = sums_->sum_run(&errors_[span.index], nullptr, span.count);
        const double once = sums.values;
        const double by_x = kCell * sums.by_index + span.x * once;
        const double by_xx = kCell * kCell * sums.by_square + span.x * (kCell * sums.by_index + by_x);
        const Terms own{once,          by_x,
                        once * span.y, by_xx + kCellVariance * once,
                        by_x * span.y, once * (span.y * span.y + kCellVariance)};
        for (int i = 0; i < kTerms; ++i) products[i] += own[i];
    }
    for (const Cell& cell : used_) {
        for (int i = 0; i < kTerms; ++i) products[i] += errors_[cell.index] * cell.means[i];
    }
    return products;
}

double CellGrid::squared_error_of_spans() const {
    double energy = 0;
    for (const Span& span : spans_) energy += sums_->sum_run(&errors_[span.index], nullptr, span.count).energy;
    return energy / kCellWeight;
}

double CellGrid::bump_gain() const {
    const double rests = sums_->sum_run(span_rests_.data(), nullptr, static_cast<int>(span_rests_.size())).energy;
    double gain = rests / kCellWeight - squared_error_of_spans();
    for (const Cell& cell : used_)
        gain += (cell.rest - errors_[cell.index]) * (cell.rest + errors_[cell.index]) / cell.weight;
    return gain;
}

double CellGrid::squared_error() const {
    double error = squared_error_of_spans();
    for (const Cell& cell : used_) error += errors_[cell.index] * errors_[cell.index] / cell.weight;
    return error;
}

CellGrid::Axis CellGrid::axis(int scale, int begin, int end) {
    const int spacing = bump_spacing(scale);
    const int first = (begin + spacing - 1 - spacing / 2) / spacing * spacing + spacing / 2;
    return {first, spacing, first < end ? (end - first + spacing - 1) / spacing : 0};
}

// Filters down the columns at each row of centres, and transposes, so that the same kernel can filter across.
void CellGrid::filter_rows(const std::vector<float>& plane, int scale, const float* profile,
                           std::vector<float>& transposed) {
    const Axis rows = axis(scale, cells_.top, cells_.bottom);
    const std::ptrdiff_t stride = padded(rows.count);
    row_.resize(stride_);
    transposed.assign(stride * cells_.width(), 0);
    for (int i = 0; i < rows.count; ++i) {
        const int centre = rows.first + i * rows.spacing;
        const int top = std::max(centre - bump_reach(scale), cells_.top);
        const int bottom = std::min(centre + bump_reach(scale) + 1, cells_.bottom);
        kernels_->sum_rows(&plane[index(cells_.left, top)],
                           {cells_.width(), bottom - top, stride_, nullptr, profile + (top - centre)}, row_.data());
        for (int x = 0; x < cells_.width(); ++x) transposed[x * stride + i] = row_[x];
    }
}

void CellGrid::filter_columns(const std::vector<float>& transposed, BumpShape shape, const float* profile,
                              std::vector<float>& sums) const {
    const Axis columns = axis(shape.x, cells_.left, cells_.right);
    const int count = axis(shape.y, cells_.top, cells_.bottom).count;
    const std::ptrdiff_t stride = padded(count);
    sums.resize(stride * columns.count);
    for (int i = 0; i < columns.count; ++i) {
        const int centre = columns.first + i * columns.spacing;
        const int left = std::max(centre - bump_reach(shape.x), cells_.left);
        const int right = std::min(centre + bump_reach(shape.x) + 1, cells_.right);
        kernels_->sum_rows(&transposed[(left - cells_.left) * stride],
                           {count, right - left, stride, nullptr, profile + (left - centre)}, &sums[i * stride]);
    }
}

void CellGrid::find_peaks(int finest, int skew, float (*bits)(BumpShape), float lambda, std::vector<Peak>& peaks) {
    for (int scale_y = finest; scale_y <= kLargestScale && bump_reach(scale_y) / 2 < cells_.height(); ++scale_y) {
        const Axis rows = axis(scale_y, cells_.top, cells_.bottom);
        if (rows.count == 0) continue;
        const std::ptrdiff_t stride = padded(rows.count);
        filter_rows(errors_, scale_y, bump_profile(scale_y), transposed_);
        bool weights_filtered = false;
        for (int scale_x = std::max(finest, scale_y - skew);
             scale_x <= std::min(kLargestScale, scale_y + skew) && bump_reach(scale_x) / 2 < cells_.width();
             ++scale_x) {
            const BumpShape shape{scale_x, scale_y};
            const Axis columns = axis(scale_x, cells_.left, cells_.right);
            std::vector<float>& inverses = inverse_energies_[scale_y][scale_x];
            if (inverses.empty()) {
                if (!std::exchange(weights_filtered, true))
                    filter_rows(weights_, scale_y, squared_profile(scale_y), transposed_weights_);
                filter_columns(transposed_weights_, shape, squared_profile(scale_x), inverses);
                for (int i = 0; i < columns.count; ++i) {
                    const float* owned = &owned_[index(columns.first + i * columns.spacing, rows.first)];
                    float* inverse = &inverses[i * stride];
                    for (int j = 0; j < rows.count; ++j)
                        inverse[j] = owned[j * rows.spacing * stride_] / (inverse[j] + kLeastEnergy);
                }
            }
            filter_columns(transposed_, shape, bump_profile(scale_x), gains_);
            const float threshold = lambda * bits(shape);
            const auto gain = [&](int i, int j) {
                if (i < 0 || j < 0 || i >= columns.count || j >= rows.count) return 0.0F;
                return gains_[i * stride + j] * gains_[i * stride + j] * inverses[i * stride + j];
            };
            for (int i = 0; i < columns.count; ++i) {
                const float* sums = &gains_[i * stride];
                const float* inverse = &inverses[i * stride];
                for (int j = 0;
                     (j += kernels_->first_square_above(sums + j, inverse + j, rows.count - j, threshold)) < rows.count;
                     ++j) {
                    const float own = gain(i, j);
                    if (own <= gain(i - 1, j) || own <= gain(i, j - 1) || own < gain(i + 1, j) || own < gain(i, j + 1))
                        continue;
                    peaks.push_back(
                        {{{columns.first + i * columns.spacing, rows.first + j * rows.spacing}, shape, 0}, own});
                }
            }
        }
    }
}

}  // namespace segdepth
