// Chooses each picture's qp so that the stream holds an average bit rate, in one pass and without looking ahead.
#pragma once

#include <cstdint>
#include <optional>

namespace segdepth {

// For each picture: begin(), then choose() and observe(), then spend(). Since a key picture depends on nothing,
// it may be tried several times.
class RateControl {
public:
    RateControl(double bit_rate, double frame_rate, int key_interval);

    void begin(std::int64_t microseconds);
    [[nodiscard]] int choose(bool key) const;
    void observe(bool key, int qp, double bits);
    void spend(bool key, int qp, double bits);

    // The coarsest qp has not been enough for some time.
    [[nodiscard]] bool overrun() const;

private:
    double bit_rate_;
    double interval_;  // seconds from picture to picture, lately
    int key_interval_;
    std::optional<std::int64_t> last_time_;
    std::optional<int> last_qp_;

    // What pictures would cost at qp 0, by the model of rate_control.cpp; 0 until one was seen.
    double key_cost_ = 0;
    double predicted_cost_ = 0;

    double debt_ = 0;        // bits spent beyond what the time so far allows
    double loan_ = 0;        // the part of the debt that is planned: the pictures after a key picture pay it off
    double instalment_ = 0;  // of the loan, for each picture
};

}  // namespace segdepth
