// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/sample_encoder.h"

#include <memory>
#include <optional>

#include "encoder/samples/pyramid_search.h"
#include "encoder/samples/rank_search.h"
#include "encoder/samples/sample_presets.h"
#include "encoder/samples/shortcut_search.h"
#include "encoder/samples/table_search.h"
#include "format/samples/packed_samples.h"
#include "format/samples/slice_syntax.h"

namespace segdepth {
namespace samples {
namespace {

// The last error varies a little with the models, so a picture this much further off still counts as unchanged.
constexpr double kRepeatSlack = 1.02;
// Slices between trials of raster against pyramid. A trial costs about two slices of the fast preset.
constexpr int kTrialInterval = 16;
// A band for a trial takes one column in so many. In a narrower slice, its borders would decide.
constexpr int kBandShare = 16;
constexpr int kLeastWidthForBands = 24 * kBandShare;
// In bits a sample. The pyramid is for rates below the first. A network is at its slowest and gains least above the
// second, where nearly all is noise, and below the third, where patterns are nearly free.
constexpr double kHighRate = 2.5;
constexpr double kNoiseRate = 4;
constexpr double kPatternRate = 0.06;
// In a smaller slice, the wavefront coder's states would cost more than its speed is worth.
constexpr std::size_t kLeastWavefrontArea = 8192;

// How rarely the wavefront coders learn. Ever less is left to learn, by the lessons since the key picture: each is a
// slice, or as many small ones as have this many samples.
constexpr std::size_t kLesson = 150000;
int thinning_after(std::size_t lessons) { return lessons == 0 ? 1 : lessons < 3 ? 2 : lessons < 8 ? 3 : 4; }
// A network learns in proportion to its errors, so at a low rate it has time to be less patient.
int patience_after(std::size_t lessons, double bits_a_sample) {
    const int leisure = bits_a_sample < 0.15 ? 2 : bits_a_sample < 0.35 ? 1 : 0;
    return (lessons == 0 ? 2 : lessons < 4 ? 3 : lessons < 12 ? 4 : 5) - leisure;
}
// Only the coder that is chosen learns, and the large network learns the most. Once a group has this many pictures it
// will probably go on, and that network is chosen even if it is somewhat behind.
constexpr int kSlicesBeforeInvesting = 4;
constexpr int kSlowPatience = 1;
constexpr int kUltrafastThinning = 5;

// Chooses how to code one slice, and writes it (format 7.1).
class SampleEncoder {
public:
    SampleEncoder(DepthView source, const SampleContext& context, const SampleSettings& settings, View<Sample> decoded)
        : source_(source),
          context_(context),
          tolerance_(settings),
          preset_(settings.preset),
          ultrafast_(settings.ultrafast && tolerance_.lambda == 0 && context.version >= 2),
          decoded_(decoded) {}

    Bytes encode(SampleHistory& history) {
        SampleHistory::State& state = *history.state;
        if (can_repeat(state.memo)) {
            copy(context_.previous, decoded_);
            return {SampleCoding{SampleMethod::repeat}.byte()};
        }
        if (tolerance_.width == 1 && is_noise(source_, context_.previous))
            return pack(tightest_packing(source_), history);
        Bytes bytes = model(state);
        if (8 * bytes.size() > source_.area()) {
            const Packing packing = tightest_packing(source_);
            if (8 * bytes.size() > source_.area() * packing.bits + 16) return pack(packing, history);
        }
        return bytes;
    }

private:
    // A picture that is as close as the last coded one was stays as it is, so a still scene cannot flicker.
    [[nodiscard]] bool can_repeat(const EncoderMemo& memo) const {
        const DepthView previous = context_.previous;
        if (previous.empty() || !is_within(source_, previous, context_.invalid, tolerance_.bound)) return false;
        const double as_close = tolerance_.lambda >= memo.lambda ? kRepeatSlack * memo.squared_error : 0;
        return tolerance_.lambda == 0 || squared_error(source_, previous) <= as_close;
    }

    Bytes pack(Packing packing, SampleHistory& history) {
        Bytes bytes{SampleCoding{SampleMethod::packed}.byte()};
        pack_samples(source_, packing.lowest, packing.bits, bytes);
        copy(source_, decoded_);
        history = SampleHistory();
        return bytes;
    }

    // A table made for a much finer or any coarser tolerance would be irregular or too sparse.
    bool retune(EncoderMemo& memo) const {
        const bool retuned = tolerance_.width < memo.table_width || 3 * tolerance_.width > 4 * memo.table_width;
        if (retuned) memo.table_width = tolerance_.width;
        return retuned;
    }

    Bytes model(SampleHistory::State& state) {
        EncoderMemo& memo = state.memo;
        const bool retuned = retune(memo);
        values_ = used_values(source_, context_);
        change_ = choose_table_change(source_, values_, context_, tolerance_, state.table, retuned);
        table_ = state.table;
        change_table(change_, table_);
        if (!ultrafast_) rank_of_ = nearest_ranks(table_);

        if (tolerance_.bound == 0) {
            memo.kind = {SampleMethod::raster, sample_preset(preset_).models};
        } else if (!ultrafast_ &&
                   (retuned || memo.slices == 1 || memo.slices % kTrialInterval == 0 || memo.preset != preset_)) {
            memo.kind = best_kind();
        }
        Bytes bytes = ultrafast_ ? write_strips(state) : write_smallest(rivals_of(memo.kind), state);
        ++memo.slices;
        memo.rate = rate_of(bytes);
        memo.preset = preset_;
        memo.lambda = tolerance_.lambda;
        memo.squared_error = tolerance_.lambda > 0 ? squared_error(source_, decoded_) : 0;
        return bytes;
    }

    // With new counters: that is quick, and favours neither method.
    double trial_cost(SampleMethod method) {
        const SampleHistory trial;
        const auto bits = static_cast<double>(8 * write({method, ModelSize::counters}, {}, *trial.state).size());
        return tolerance_.lambda > 0 ? bits + squared_error(source_, decoded_) / tolerance_.lambda : bits;
    }

    SampleCoding best_kind() {
        const SamplePreset& preset = sample_preset(preset_);
        if (preset.tries_on_bands && tolerance_.lambda == 0 && source_.width >= kLeastWidthForBands) {
            const bool sparse = is_mostly_sparse(source_, table_, rank_of_, context_.invalid, tolerance_.width);
            return {sparse ? SampleMethod::raster : best_method_for_bands(), ModelSize::counters};
        }
        const double raster = trial_cost(SampleMethod::raster);
        const auto area = static_cast<double>(source_.area());
        if (!preset.always_try_pyramid && tolerance_.lambda > 0 && raster > kHighRate * area)
            return {SampleMethod::raster, ModelSize::counters};
        const double pyramid = trial_cost(SampleMethod::pyramid);
        const double bits = std::min(raster, pyramid) / area;
        const bool futile =
            !preset.always_network && (bits > kNoiseRate || (tolerance_.lambda > 0 && bits < kPatternRate));
        return {pyramid < raster ? SampleMethod::pyramid : SampleMethod::raster,
                futile ? ModelSize::counters : preset.models};
    }

    // Judges by an upright band through each half, since scenes change more from top to bottom than across.
    SampleMethod best_method_for_bands() {
        const int width = source_.width / kBandShare;
        double pyramid_gain = 0;
        for (const int centre : {source_.width / 4, 3 * source_.width / 4}) {
            const auto band = [&](auto view) {
                if (!view.empty()) view = {view.data + centre - width / 2, width, view.height, view.stride};
                return view;
            };
            SampleContext context = context_;
            context.previous = band(context.previous);
            SampleEncoder part(band(source_), context, {.preset = preset_, .max_error = tolerance_.bound},
                               band(decoded_));
            part.table_ = table_;
            part.rank_of_ = rank_of_;
            pyramid_gain += part.trial_cost(SampleMethod::raster);
            pyramid_gain -= part.trial_cost(SampleMethod::pyramid);
        }
        return pyramid_gain > 0 ? SampleMethod::pyramid : SampleMethod::raster;
    }

    // A larger model starts from weights that were trained on other pictures, and on some it loses to a smaller one. A
    // slower preset must not be larger for that. Counters stand no chance once a network has seen a picture.
    [[nodiscard]] std::vector<SampleCoding> rivals_of(SampleCoding kind) const {
        if (tolerance_.lambda > 0 || kind.models == ModelSize::counters) return {kind};
        std::vector<SampleCoding> rivals;
        if (context_.previous.empty()) rivals.push_back({kind.method, ModelSize::counters});
        if (kind.method == SampleMethod::raster && kind.models == ModelSize::large && suits_wavefront()) {
            rivals.push_back({kind.method, ModelSize::small});
        }
        rivals.push_back(kind);
        return rivals;
    }

    Bytes write_smallest(const std::vector<SampleCoding>& kinds, SampleHistory::State& state) {
        if (kinds.size() == 1) return write_slice(kinds[0], state);
        SampleHistory::State before = state;
        Bytes best;
        DepthPlane decoded(decoded_.width, decoded_.height);
        for (const SampleCoding kind : kinds) {
            SampleHistory::State trial = before;
            Bytes bytes = write_slice(kind, trial);
            before.memo.rate = rate_of(bytes);
            const bool invests = kind.models == ModelSize::large && before.memo.slices >= kSlicesBeforeInvesting;
            if (!best.empty() && bytes.size() > best.size() + (invests ? best.size() / 6 : 0)) continue;
            best = std::move(bytes);
            state = std::move(trial);
            copy(decoded_, decoded.view());
        }
        copy(decoded.view(), decoded_);
        return best;
    }

    [[nodiscard]] std::size_t lessons(const EncoderMemo& memo) const {
        return memo.slices * std::min(source_.area(), kLesson) / kLesson;
    }
    [[nodiscard]] double rate_of(const Bytes& bytes) const {
        return 8.0 * static_cast<double>(bytes.size()) / static_cast<double>(source_.area());
    }

    // The raster coders are slower and mostly no smaller, but they have runs, and models of grain.
    [[nodiscard]] bool suits_wavefront() const {
        return tolerance_.lambda == 0 && context_.version >= 2 && source_.area() >= kLeastWavefrontArea &&
               probe_texture(source_, rank_of_, context_.invalid) == Texture::sloping;
    }

    bool has_still_blocks() {
        return !context_.previous.empty() &&
               !find_still_blocks(source_, context_.previous, context_.invalid, tolerance_.bound).empty();
    }

    Bytes write_slice(SampleCoding kind, SampleHistory::State& state) {
        if (kind.method == SampleMethod::raster && kind.models != ModelSize::large && suits_wavefront()) {
            if (kind.models == ModelSize::small) kind.method = SampleMethod::wavefront;
            if (kind.models == ModelSize::counters && !has_still_blocks()) return write_strips(state);
        }
        RangeWriter writer;
        code_holes(writer, state.mask, context_, source_, holes());
        code_table(writer, context_, change_, state.table);
        return write(kind, std::move(writer), state);
    }

    Bytes write_strips(SampleHistory::State& state) {
        RangeWriter writer;
        code_table(writer, context_, change_, state.table);
        Bytes bytes{SampleCoding{SampleMethod::wavefront}.byte()};
        put_block(bytes, writer.finish());
        const WavefrontHeader header{.thinning = ultrafast_ ? kUltrafastThinning : thinning_after(lessons(state.memo)),
                                     .temporal = !ultrafast_ && !context_.previous.empty()};
        const bool lossless = tolerance_.bound == 0;
        write_wavefront(source_, allowed_ranks(values_, table_, tolerance_.bound, context_.invalid), header, context_,
                        table_, state.wavefront, bytes, lossless ? View<Sample>() : decoded_);
        if (lossless) copy(source_, decoded_);
        return bytes;
    }

    // `writer` holds the mask and the table.
    Bytes write(SampleCoding kind, RangeWriter writer, SampleHistory::State& state) {
        Bytes bytes{kind.byte()};
        if (kind.method == SampleMethod::pyramid) {
            PyramidSlice slice{context_, choose_pyramid_header(source_, context_, tolerance_, preset_), holes(), table_,
                               rank_of_};
            slice.header.code(writer, context_);
            PyramidModeller modeller(state.pyramid, context_.version, kind.models);
            PyramidChoices choices(source_, slice, tolerance_);
            PyramidCoder(writer, choices, modeller, slice, decoded_).code();
            put_bytes(bytes, writer.finish());
            return bytes;
        }
        RankPicture& picture = ranks();
        if (!context_.previous.empty()) code_still_blocks(writer, picture);
        if (kind.models != ModelSize::counters || !picture.still.empty()) add_previous(context_, rank_of_, picture);
        if (kind.models == ModelSize::counters) {
            put_block(bytes, writer.finish());
            SymbolWriter symbols(bytes);
            const bool grainy = probe_texture(source_, rank_of_, context_.invalid) == Texture::grainy;
            code_symbols(symbols, grainy, state, picture, context_.previous);
            symbols.finish();
        } else {
            if (kind.method == SampleMethod::wavefront) {
                const int patience =
                    preset_ == Preset::slow ? kSlowPatience : patience_after(lessons(state.memo), state.memo.rate);
                code_with_strip_network(writer, state.strip_network, patience, picture);
            } else {
                code_with_network(writer, state.network, context_.version, kind.models == ModelSize::large, picture);
            }
            put_bytes(bytes, writer.finish());
        }
        if (tolerance_.bound == 0) {
            copy(source_, decoded_);
        } else {
            from_ranks(picture, table_, context_.invalid, decoded_);
        }
        return bytes;
    }

    HoleMask& holes() {
        if (!holes_) holes_ = find_holes(source_, context_.invalid);
        return *holes_;
    }

    // The trial and the real coding share one search.
    RankPicture& ranks() {
        if (!picture_.ranks.empty()) return picture_;
        picture_.ranks = to_ranks(source_, rank_of_, context_.invalid);
        picture_.holes = holes();
        picture_.top = static_cast<int>(table_.size()) - 1;
        // Under a bound alone, the table leaves hardly any sample a second entry.
        if (tolerance_.lambda > 0) {
            smooth_ranks(source_, table_, tolerance_, sample_preset(preset_).smoothing_rounds, picture_);
        }
        if (!context_.previous.empty()) {
            if (tolerance_.bound > 0) from_ranks(picture_, table_, context_.invalid, decoded_);
            picture_.still = find_still_blocks(tolerance_.bound > 0 ? decoded_ : source_, context_.previous, -1, 0);
        }
        return picture_;
    }

    DepthView source_;
    const SampleContext& context_;
    Tolerance tolerance_;
    Preset preset_;
    bool ultrafast_;
    View<Sample> decoded_;
    ValueTable values_;  // those in use
    TableChange change_;
    ValueTable table_;  // after the change
    std::optional<HoleMask> holes_;
    std::vector<Sample> rank_of_;
    RankPicture picture_;
};

}  // namespace
}  // namespace samples

Bytes encode_samples(DepthView source, const SampleContext& context, const SampleSettings& settings,
                     SampleHistory& history, View<Sample> decoded) {
    return samples::SampleEncoder(source, context, settings, decoded).encode(history);
}

Bytes encode_mask(DepthView source, const SampleContext& context) {
    samples::HoleMask holes = samples::find_holes(source, context.invalid);
    if (holes.empty()) return {};
    RangeWriter writer;
    samples::code_holes(writer, *std::make_unique<samples::MaskModels>(), context, source, holes);
    return writer.finish();
}

}  // namespace segdepth
