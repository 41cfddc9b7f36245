// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/control/rate_control.h"

#include <algorithm>
#include <cmath>

#include "base/portable_math.h"

namespace segdepth {
namespace {

// The model: a picture's bits halve every so many steps of qp. Feedback makes up for what it gets wrong.
constexpr double kQpPerHalving = 8;
constexpr int kFirstQp = 40;
constexpr double kGuessedPredictedShare = 0.4;  // of a key picture's cost
constexpr double kIntervalLearningRate = 0.2;
constexpr double kStiffness = 3;
constexpr double kLeastPicturesASecond = 7.5;  // slower streams are corrected picture by picture, not by the clock
constexpr int kQpStep = 2;
constexpr double kUrgency = 8;
constexpr int kKeyAttempts = 4;
constexpr int kTolerableQpMiss = 3;

// All in seconds, of time or of bits at the target rate.
constexpr double kCorrectionTime = 0.8;
constexpr double kMemoryTime = 0.4;
constexpr double kLoanTime = 1.5;
constexpr double kGreatestLoan = 0.25;
constexpr double kGreatestKeyPicture = 1;
constexpr double kGreatestCredit = 2;  // a long easy stretch must not pay for a burst
constexpr double kGreatestDebt = 4;

double qp_for(double cost, double bits) { return kQpPerHalving * portable_log2(cost / bits); }

}  // namespace

RateControl::RateControl(double bit_rate, double frame_rate, int key_interval, QpRange range)
    : bit_rate_(bit_rate), interval_(1 / frame_rate), key_interval_(key_interval), range_(range) {}

void RateControl::begin(std::int64_t microseconds) {
    if (last_time_) {
        const double elapsed =
            microseconds > *last_time_ ? static_cast<double>(microseconds - *last_time_) / 1e6 : interval_;
        // One long gap says little about the pictures to come.
        interval_ += kIntervalLearningRate * (std::min(elapsed, 4 * interval_) - interval_);
        debt_ = std::clamp(debt_ - bit_rate_ * elapsed, -kGreatestCredit * bit_rate_,
                           bit_rate_ * std::max(kGreatestDebt, 8 * interval_));
    }
    last_time_ = microseconds;
    attempts_ = 0;
}

int RateControl::choose(bool key) const {
    if (key_cost_ == 0) return std::clamp(kFirstQp, range_.least, range_.most);
    // A small debt is paid off gently, to keep the quality steady, and a large one quickly.
    const double excess = (debt_ - loan_) / (bit_rate_ * std::max(1.0, kLeastPicturesASecond * interval_));
    const double pressure = excess * (1 / kCorrectionTime + kStiffness * std::fabs(excess));
    const double allowance = bit_rate_ * interval_ * std::clamp(1 - pressure, 0.1, 2.0);
    const double predicted_cost = predicted_cost_ > 0 ? predicted_cost_ : kGuessedPredictedShare * key_cost_;
    double qp = qp_for(predicted_cost + (key_cost_ - predicted_cost) / key_interval_, allowance);

    // Cost can leap as qp falls, below the reference's or into the noise, so qp falls in small steps. It rises in
    // small steps too, unless the debt is pressing.
    if (last_qp_) {
        qp = std::max<double>(qp, *last_qp_ - (key ? 2 * kQpStep : kQpStep));
        if (!key) qp = std::min(qp, *last_qp_ + kQpStep * (1 + kUrgency * std::max(pressure, 0.0)));
    }
    if (key) qp = std::max(qp, qp_for(key_cost_, bit_rate_ * std::max(kGreatestKeyPicture, 2 * interval_)));
    return static_cast<int>(std::clamp<double>(std::floor(qp + 0.5), range_.least, range_.most));
}

bool RateControl::wants_retry(bool key, int qp, double bits) {
    observe(key, qp, bits);
    if (key && ++attempts_ < kKeyAttempts && std::abs(choose(true) - qp) > kTolerableQpMiss) return true;
    spend(key, qp, bits);
    return false;
}

void RateControl::observe(bool key, int qp, double bits) {
    const double cost = bits * portable_exp2(qp / kQpPerHalving);
    if (key) {
        key_cost_ = cost;
    } else {
        const double weight = std::min(interval_ / kMemoryTime, 0.5);
        predicted_cost_ += (predicted_cost_ > 0 ? weight : 1) * (cost - predicted_cost_);
    }
}

void RateControl::spend(bool key, int qp, double bits) {
    last_qp_ = qp;
    debt_ += bits;
    loan_ = std::max(loan_ - instalment_, 0.0);
    if (key && key_interval_ > 1) {
        loan_ = std::clamp(bits - bit_rate_ * interval_, 0.0, kGreatestLoan * bit_rate_);
        instalment_ = loan_ / std::clamp<double>(kLoanTime / interval_, 1, key_interval_ - 1);
    }
}

bool RateControl::overrun() const { return last_qp_ == range_.most && debt_ > bit_rate_ * (1 + 2 * interval_); }

}  // namespace segdepth
