// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/restoration_search.h"

#include <vector>

namespace segdepth {
namespace {

// What each treatment would gain on the cells of one grade, in squared error.
struct GradeGains {
    double cells = 0;
    double error = 0;
    double smoothed = 0;
    std::array<double, kEdgeKinds> asked{};

    void operator+=(const GradeGains& other) {
        cells += other.cells;
        error += other.error;
        smoothed += other.smoothed;
        for (int kind = 0; kind < kEdgeKinds; ++kind) asked[kind] += other.asked[kind];
    }
};
using Gains = std::array<GradeGains, kBendGrades>;
using CellValues = std::array<float, kCellPixels>;

// Zero outside the field, as its margin is.
CellValues cell_of(const Field& field, int x, int y) {
    CellValues values;
    for (int j = 0; j < kCell; ++j)
        std::copy_n(field.row(y * kCell + j) + std::ptrdiff_t{x} * kCell, kCell, &values[std::size_t{kCell} * j]);
    return values;
}

int kinds_for(const RestorationTarget& target) { return target.hard_edges ? 1 : kEdgeKinds; }

Gains measure_row(const Restoration& restoration, const RestorationTarget& target, int least_asked, int y) {
    Gains gains;
    for (int x = y % 2; x < target.pixels.width() / kCell; x += 2) {
        const CellValues errors = cell_of(target.residual, x, y);
        CellValues weights;
        weights.fill(1);
        if (target.root_weights != nullptr) weights = cell_of(*target.root_weights, x, y);
        const auto gain_of = [&](const CellValues& changes) {
            float gain = 0;
            for (int i = 0; i < kCellPixels; ++i)
                gain += changes[i] * weights[i] * (2 * errors[i] - changes[i] * weights[i]);
            return gain;
        };
        const int grade = restoration.grade(x, y);
        GradeGains& own = gains[grade];
        ++own.cells;
        for (const float error : errors) own.error += error * error;

        CellValues changes;
        for (int j = 0; j < kCell; ++j) {
            const auto row = [&](int down) {
                return target.pixels.clamped_row(y * kCell + j + down) + std::ptrdiff_t{x} * kCell;
            };
            const auto column = [&, above = row(-1), at = row(0), below = row(1)](int i) {
                return binomial(above[i], at[i], below[i]);
            };
            for (int i = 0; i < kCell; ++i)
                changes[j * kCell + i] = binomial(column(i - 1), column(i), column(i + 1)) / 16 - row(0)[i];
        }
        own.smoothed += gain_of(changes);
        if (grade < least_asked) continue;
        const RestorationQuestion question = restoration.question(x, y);
        for (int kind = 0; kind < kinds_for(target); ++kind)
            own.asked[kind] += gain_of(question.answer(trained_restoration(static_cast<EdgeKind>(kind))));
    }
    return gains;
}

}  // namespace

// Judges by every second cell, as on a chessboard.
RestorationOffer search_restoration(const Restoration& restoration, const RestorationTarget& target,
                                    RestorationEffort effort, ThreadPool& pool) {
    std::vector<Gains> rows(target.pixels.height() / kCell);
    for_each_band(pool, static_cast<int>(rows.size()), [&](int top, int bottom) {
        for (int y = top; y < bottom; ++y) rows[y] = measure_row(restoration, target, effort.least_asked, y);
    });
    Gains gains;
    GradeGains total;
    for (const Gains& row : rows) {
        for (int grade = 0; grade < kBendGrades; ++grade) gains[grade] += row[grade];
    }
    for (const GradeGains& grade : gains) total += grade;

    const double cell_price = effort.least_yield * total.error / (total.cells + 1);
    const auto gain_of = [&](RestorationChoice choice) {
        double gain = 0;
        for (int grade = 0; grade < std::min(2 * choice.smoothing, choice.first_asked); ++grade)
            gain += gains[grade].smoothed;
        for (int grade = choice.first_asked; grade < kBendGrades; ++grade)
            gain += gains[grade].asked[static_cast<int>(choice.edges)] - cell_price * gains[grade].cells;
        return gain / (total.error + 1);
    };
    RestorationOffer best{{}, 0};
    for (int kind = 0; kind < kinds_for(target); ++kind) {
        for (int first_asked = effort.least_asked; first_asked < kBendGrades; ++first_asked) {
            for (int smoothing = 0; smoothing < kSmoothings; ++smoothing) {
                const RestorationChoice choice{static_cast<EdgeKind>(kind), first_asked, smoothing};
                if (gain_of(choice) > best.gain) best = {choice, gain_of(choice)};
            }
        }
    }
    return best;
}

}  // namespace segdepth
