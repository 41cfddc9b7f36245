// SPDX-License-Identifier: LGPL-2.1-or-later
// Chooses each picture's qp so that the stream holds an average bit rate, in one pass and without looking ahead.
#pragma once

#include <cstdint>
#include <optional>

#include "model/picture.h"

namespace segdepth {

struct QpRange {
    int least = 0;
    int most = kMaxQp;
};

// For each picture: begin(), then choose() and code it for as long as wants_retry().
class RateControl {
public:
    RateControl(double bit_rate, double frame_rate, int key_interval, QpRange range = {});

    void begin(std::int64_t microseconds);
    [[nodiscard]] int choose(bool key) const;
    // Learns from a coded picture, and books it unless it should be coded again. Only key pictures can be.
    bool wants_retry(bool key, int qp, double bits);

    // The coarsest qp has not been enough for some time.
    [[nodiscard]] bool overrun() const;

private:
    void observe(bool key, int qp, double bits);
    void spend(bool key, int qp, double bits);

    double bit_rate_;
    double interval_;  // seconds from picture to picture, lately
    int key_interval_;
    QpRange range_;
    std::optional<std::int64_t> last_time_;
    std::optional<int> last_qp_;
    int attempts_ = 0;

    // What pictures would cost at qp 0, by the model of rate_control.cpp; 0 until one was seen.
    double key_cost_ = 0;
    double predicted_cost_ = 0;

    double debt_ = 0;        // bits spent beyond what the time so far allows
    double loan_ = 0;        // the part of the debt that is planned: the pictures after a key picture pay it off
    double instalment_ = 0;  // of the loan, for each picture
};

}  // namespace segdepth
