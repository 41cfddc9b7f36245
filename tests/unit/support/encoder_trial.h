// SPDX-License-Identifier: LGPL-2.1-or-later
// Sends a short clip of hard scenes through the C API, in any preset, mode and method, and checks every promise on the
// decoded pictures. The property test and the fuzz target share it.
#pragma once

#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "format/regions/surfaces/quantiser.h"
#include "support/hard_scenes.h"
#include "support/images.h"

namespace segdepth::test {

struct TrialOptions {
    int most_side = 200;                // of a view
    const char* camera_file = nullptr;  // with two cameras, for the trials that have two views of integer depth
};

class EncoderTrial {
public:
    explicit EncoderTrial(Chooser& choose, TrialOptions options = {}) : choose_(choose), options_(options) {
        segdepth_encoder_defaults(&settings_);
        choose_input();
        choose_mode();
    }

    // Throws std::runtime_error, with the settings, if a call fails or a promise is broken.
    void run() {
        open();
        const SegdepthEncoderSettings& s = settings_;
        HardScene scene(choose_, s.width, s.height, (1 << sample_bits()) - 1, hole());
        for (int count = choose_.between(1, 4); count > 0; --count) {
            sources_.push_back(scene.depth());
            colours_.push_back(scene.colour());
            encode_last();
            scene.change(choose_);
        }
        while (decoded_ < sources_.size()) {
            SegdepthPacket packet{};
            call(segdepth_encode(encoder_, nullptr, &packet));
            require(packet.bytes.size > 0, "a frame has no packet");
            decode(packet);
        }
    }

    // After run(): the header and the packets, as support/records.h reads them.
    [[nodiscard]] const Bytes& records() const { return records_; }

private:
    // Floats are their samples times this, and are coded with it as their step, so both are exact.
    static constexpr float kFloatStep = 1.0F / 1024;
    // A picture can always be stored in fewer bits a sample than this, so no search should prefer a dearer error.
    static constexpr double kMostBits = 64;

    // Floats leave room for the encoder's own offset and "no reading" value.
    [[nodiscard]] int sample_bits() const { return settings_.is_float ? 15 : settings_.bit_depth; }
    [[nodiscard]] int hole() const { return settings_.is_float ? 0 : settings_.invalid; }

    void choose_input() {
        SegdepthEncoderSettings& s = settings_;
        s.width = choose_.one_in(8) ? choose_.between(1, 4) : choose_.between(5, choose_.one_in(8) ? 200 : 48);
        s.height = choose_.one_in(8) ? choose_.between(1, 4) : choose_.between(5, 40);
        s.width = std::min(s.width, options_.most_side);
        s.height = std::min(s.height, options_.most_side);
        s.is_float = choose_.one_in(10);
        s.bit_depth = s.is_float ? 32 : choose_.among({16, 16, 16, 16, 8, choose_.between(9, 15)});
        if (s.is_float) {
            s.depth_step = kFloatStep;
        } else {
            const int top = (1 << s.bit_depth) - 1;
            s.invalid = choose_.among({SEGDEPTH_INVALID_NONE, 0, top, choose_.between(0, top)});
        }
    }

    void choose_mode() {
        SegdepthEncoderSettings& s = settings_;
        s.preset = choose_.among({SEGDEPTH_PRESET_ULTRAFAST, SEGDEPTH_PRESET_FAST, SEGDEPTH_PRESET_FAST,
                                  SEGDEPTH_PRESET_MEDIUM, SEGDEPTH_PRESET_SLOW});
        s.key_interval = choose_.among({30, 30, 1, 2});
        s.slices = choose_.between(0, 2);
        s.threads = 1;
        s.frame_rate = 25;
        guided_ = choose_.one_in(2);
        views_ = guided_ && choose_.one_in(3) ? 2 : 1;
        s.height *= views_;
        const bool lossy = choose_.one_in(2);
        if (choose_.one_in(2)) s.max_error = choose_.among({1, 2, 7, 300, 65535});
        if (s.max_error < 0 && views_ == 1 && choose_.one_in(4)) s.tolerance = "1%";
        if (s.is_float && s.max_error < 0 && !lossy && choose_.one_in(2)) s.depth_step = 0;  // bit for bit
        s.self_check = choose_.one_in(4);
        if (!lossy) return;
        if (choose_.one_in(8)) {
            s.bit_rate = choose_.among({1000, 100000, 10000000});
        } else {
            s.qp = choose_.among({0, choose_.between(0, 24), choose_.between(0, SEGDEPTH_MAX_QP)});
        }
        if (!guided_) return;
        s.method = static_cast<SegdepthMethod>(std::max(0, choose_.between(-2, SEGDEPTH_METHOD_EDGEBLOCKS)));
        if (s.method != SEGDEPTH_METHOD_AUTO) {  // they have no bound
            s.max_error = SEGDEPTH_UNSET;
            s.tolerance = nullptr;
        }
        if (s.method == SEGDEPTH_METHOD_AUTO && choose_.one_in(3)) s.tune = SEGDEPTH_TUNE_SYNTHESIS;
    }

    void open() {
        if (guided_) {
            SegdepthGuideSettings view{};
            view.width = settings_.width;
            view.height = settings_.height / views_;
            view.bit_depth = settings_.bit_depth;
            view.is_float = settings_.is_float;
            view.views = views_;
            view.threads = 1;
            if (views_ > 1 && !settings_.is_float) view.camera_file = options_.camera_file;
            call(segdepth_guide_open(guide_.receiver(), &view));
            call(segdepth_finisher_open(finisher_.receiver(), 1));
            settings_.source_header = segdepth_guide_header(guide_);
        }
        call(segdepth_encoder_open(encoder_.receiver(), &settings_));
        call(segdepth_decoder_open(decoder_.receiver(), segdepth_encoder_header(encoder_), 1));
        record(segdepth_encoder_header(encoder_));
        bytes_.resize(settings_.width, settings_.height);
        words_.resize(settings_.width, settings_.height);
        floats_.resize(settings_.width, settings_.height);
    }

    // The one picture of the input's type, through which all depth goes in and out.
    SegdepthImage image() {
        if (settings_.is_float) return image_of(floats_);
        return settings_.bit_depth == 8 ? image_of(bytes_) : image_of(words_, settings_.bit_depth);
    }
    [[nodiscard]] SegdepthImage view_of(SegdepthImage stacked, int view) const {
        stacked.height /= views_;
        stacked.components[0].data += view * stacked.height * stacked.components[0].stride;
        return stacked;
    }
    // In samples; NaN for a hole.
    [[nodiscard]] double image_value(std::size_t i) const {
        if (settings_.is_float) return floats_[i] / kFloatStep;
        const int value = settings_.bit_depth == 8 ? bytes_[i] : words_[i];
        return value == hole() ? std::numeric_limits<double>::quiet_NaN() : value;
    }

    void encode_last() {
        const DepthPlane& source = words_ = sources_.back();
        for (std::size_t i = 0; i < source.area(); ++i) {
            bytes_[i] = static_cast<std::uint8_t>(source[i]);
            floats_[i] = source[i] == 0 ? std::numeric_limits<float>::quiet_NaN() : kFloatStep * source[i];
        }
        SegdepthFrame frame{};
        std::array<SegdepthColour, 2> colour{};
        frame.depth = image();
        frame.time = 40000 * std::ssize(sources_);
        for (int view = 0; view < views_; ++view) {
            colour[view].time = frame.time;
            colour[view].image = view_of(image_of(colours_.back()), view);
        }
        if (guided_) call(segdepth_guide_frame(guide_, colour.data(), 0, &frame.guide));
        SegdepthPacket packet{};
        call(segdepth_encode(encoder_, &frame, &packet));
        if (packet.bytes.size > 0) decode(packet);
    }

    void decode(const SegdepthPacket& packet) {
        record(packet.bytes);
        SegdepthPicture picture{};
        const SegdepthImage depth = image();
        call(segdepth_decode(decoder_, packet.bytes, &picture));
        call(segdepth_decoder_draw(decoder_, SEGDEPTH_DRAW_DEPTH, &depth));
        double squared_error = check_guarantees();  // they hold without the colour
        if (picture.layer.size > 0) {
            const SegdepthImage stacked = image_of(colours_[decoded_]);
            const std::array colour = {view_of(stacked, 0), view_of(stacked, views_ - 1)};
            SegdepthUnfinished unfinished{};
            unfinished.base = depth;
            unfinished.views = views_;
            unfinished.layer = picture.layer;
            unfinished.colour = colour.data();
            call(segdepth_finish(finisher_, &unfinished));
            for (int view = 0; view < views_; ++view) {
                const SegdepthImage part = view_of(depth, view);
                call(segdepth_finisher_draw(finisher_, view, SEGDEPTH_DRAW_DEPTH, &part));
            }
            squared_error = check_guarantees();
        }
        // The published methods and the tuning for synthesis have other aims than a small error, and under a tolerance
        // the QP does not count in sample values.
        if (packet.qp >= 0 && settings_.tolerance == nullptr && settings_.method == SEGDEPTH_METHOD_AUTO &&
            settings_.tune == SEGDEPTH_TUNE_DEPTH) {
            const double bits = squared_error / lambda_of(packet.qp) / static_cast<double>(words_.area());
            require(bits <= kMostBits, ("the error is worth " + std::to_string(bits) + " bits a sample").c_str());
        }
        ++decoded_;
    }

    // Holes, and the bound. Returns the squared error.
    [[nodiscard]] double check_guarantees() const {
        const bool lossy = settings_.qp >= 0 || settings_.bit_rate > 0;
        const int bound = settings_.max_error >= 0 ? settings_.max_error : lossy ? 65535 : 0;
        const DepthPlane& source = sources_[decoded_];
        double squared_error = 0;
        for (std::size_t i = 0; i < source.area(); ++i) {
            const double error = image_value(i) - source[i];
            require(std::isnan(error) == (source[i] == hole()), "a hole came or went");
            if (source[i] == hole()) continue;
            require(std::abs(error) <= (settings_.tolerance != nullptr ? 0.01 * source[i] : bound),
                    "a sample is beyond the bound");
            squared_error += error * error;
        }
        return squared_error;
    }

    void record(SegdepthBytes bytes) {
        put_little_endian(records_, bytes.size, 4);
        put_bytes(records_, {bytes.data, bytes.size});
    }

    void call(SegdepthStatus status) const { require(status == SEGDEPTH_OK, segdepth_last_error()); }
    void require(bool holds, const char* what) const {
        if (holds) return;
        const SegdepthEncoderSettings& s = settings_;
        std::string message = what;
        const std::initializer_list<std::pair<const char*, std::int64_t>> fields = {
            {"picture", decoded_},
            {"width", s.width},
            {"height", s.height},
            {"bit_depth", s.bit_depth},
            {"invalid", s.invalid},
            {"preset", s.preset},
            {"qp", s.qp},
            {"bit_rate", s.bit_rate},
            {"max_error", s.max_error},
            {"guided", guided_},
            {"views", views_},
            {"tolerance", s.tolerance != nullptr},
            {"method", s.method},
            {"tune", s.tune}};
        for (const auto& [name, value] : fields) message += std::string(", ") + name + ' ' + std::to_string(value);
        throw std::runtime_error(message);
    }

    Chooser& choose_;
    TrialOptions options_;
    SegdepthEncoderSettings settings_{};
    bool guided_ = false;
    int views_ = 1;
    Bytes records_;
    GuideHandle guide_;
    EncoderHandle encoder_;
    DecoderHandle decoder_;
    FinisherHandle finisher_;
    std::vector<DepthPlane> sources_;
    std::vector<Plane<std::uint8_t>> colours_;
    std::size_t decoded_ = 0;
    Plane<std::uint8_t> bytes_;
    DepthPlane words_;
    Plane<float> floats_;
};

}  // namespace segdepth::test
