// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/samples/sample_encoder.h"

#include <memory>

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
        Bytes bytes = ultrafast_ ? model_quickly(state) : model(state);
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

    Bytes model_quickly(SampleHistory::State& state) {
        const ValueTable values = used_values(source_, context_);
        RangeWriter writer;
        code_table(writer, context_,
                   choose_table_change(source_, values, context_, tolerance_, state.table, retune(state.memo)),
                   state.table);
        Bytes bytes{SampleCoding{SampleMethod::wavefront}.byte()};
        put_block(bytes, writer.finish());
        const bool lossless = tolerance_.bound == 0;
        write_wavefront(source_, allowed_ranks(values, state.table, tolerance_.bound, context_.invalid), state.table,
                        context_.invalid, state.wavefront, bytes, lossless ? View<Sample>() : decoded_);
        if (lossless) copy(source_, decoded_);
        state.memo.lambda = state.memo.squared_error = 0;
        return bytes;
    }

    Bytes model(SampleHistory::State& state) {
        EncoderMemo& memo = state.memo;
        const bool retuned = retune(memo);
        RangeWriter writer;
        holes_ = find_holes(source_, context_.invalid);
        code_holes(writer, state.mask, context_, source_, holes_);
        const ValueTable values = used_values(source_, context_);
        code_table(writer, context_, choose_table_change(source_, values, context_, tolerance_, state.table, retuned),
                   state.table);
        rank_of_ = nearest_ranks(state.table);

        if (tolerance_.bound == 0) {
            memo.kind = {SampleMethod::raster, sample_preset(preset_).models};
        } else if (retuned || memo.slices == 1 || memo.slices % kTrialInterval == 0 || memo.preset != preset_) {
            memo.kind = best_kind(state.table);
        }
        ++memo.slices;
        const bool untaught = context_.previous.empty() && memo.kind.models != ModelSize::counters;
        Bytes bytes = untaught && tolerance_.lambda == 0 ? write_smaller(memo.kind, writer, state)
                                                         : write(memo.kind, std::move(writer), state);
        memo.preset = preset_;
        memo.lambda = tolerance_.lambda;
        memo.squared_error = tolerance_.lambda > 0 ? squared_error(source_, decoded_) : 0;
        return bytes;
    }

    // With new counters: that is quick, and favours neither method.
    double trial_cost(SampleMethod method, const ValueTable& table) {
        const SampleHistory trial;
        trial.state->table = table;
        const auto bits = static_cast<double>(8 * write({method, ModelSize::counters}, {}, *trial.state).size());
        return tolerance_.lambda > 0 ? bits + squared_error(source_, decoded_) / tolerance_.lambda : bits;
    }

    SampleCoding best_kind(const ValueTable& table) {
        const SamplePreset& preset = sample_preset(preset_);
        if (preset.tries_on_bands && tolerance_.lambda == 0 && source_.width >= kLeastWidthForBands) {
            return {best_method_for_bands(table), ModelSize::counters};
        }
        const double raster = trial_cost(SampleMethod::raster, table);
        const auto area = static_cast<double>(source_.area());
        if (!preset.always_try_pyramid && tolerance_.lambda > 0 && raster > kHighRate * area)
            return {SampleMethod::raster, ModelSize::counters};
        const double pyramid = trial_cost(SampleMethod::pyramid, table);
        const double bits = std::min(raster, pyramid) / area;
        const bool futile =
            !preset.always_network && (bits > kNoiseRate || (tolerance_.lambda > 0 && bits < kPatternRate));
        return {pyramid < raster ? SampleMethod::pyramid : SampleMethod::raster,
                futile ? ModelSize::counters : preset.models};
    }

    // Judges by an upright band through each half, since scenes change more from top to bottom than across.
    SampleMethod best_method_for_bands(const ValueTable& table) {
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
            part.holes_ = find_holes(part.source_, context.invalid);
            part.rank_of_ = rank_of_;
            pyramid_gain += part.trial_cost(SampleMethod::raster, table);
            pyramid_gain -= part.trial_cost(SampleMethod::pyramid, table);
        }
        return pyramid_gain > 0 ? SampleMethod::pyramid : SampleMethod::raster;
    }

    // A network starts from weights that were trained on other pictures, and on some it loses to counters until it has
    // learnt. Where it may never get the time, a slower preset must not be larger for that.
    Bytes write_smaller(SampleCoding kind, const RangeWriter& writer, SampleHistory::State& state) {
        SampleHistory::State counted = state;
        Bytes by_counters = write({kind.method, ModelSize::counters}, writer, counted);
        DepthPlane decoded(decoded_.width, decoded_.height);
        copy(decoded_, decoded.view());
        Bytes by_network = write(kind, writer, state);
        if (by_network.size() <= by_counters.size()) return by_network;
        state = std::move(counted);
        copy(decoded.view(), decoded_);
        return by_counters;
    }

    // `writer` holds the mask and the table.
    Bytes write(SampleCoding kind, RangeWriter writer, SampleHistory::State& state) {
        Bytes bytes{kind.byte()};
        if (kind.method == SampleMethod::pyramid) {
            PyramidSlice slice{context_, choose_pyramid_header(source_, context_, tolerance_, preset_), holes_,
                               state.table, rank_of_};
            slice.header.code(writer, context_);
            PyramidModeller modeller(state.pyramid, context_.version, kind.models);
            PyramidChoices choices(source_, slice, tolerance_);
            PyramidCoder(writer, choices, modeller, slice, decoded_).code();
            put_bytes(bytes, writer.finish());
            return bytes;
        }
        RankPicture& picture = ranks(state.table);
        if (!context_.previous.empty()) code_still_blocks(writer, picture);
        if (kind.models != ModelSize::counters || !picture.still.empty()) add_previous(context_, rank_of_, picture);
        if (kind.models == ModelSize::counters) {
            put_block(bytes, writer.finish());
            SymbolWriter symbols(bytes);
            code_symbols(symbols, is_grainy(picture.ranks), state, picture, context_.previous);
            symbols.finish();
        } else {
            code_with_network(writer, state.network, context_.version, kind.models == ModelSize::large, picture);
            put_bytes(bytes, writer.finish());
        }
        if (tolerance_.bound == 0) {
            copy(source_, decoded_);
        } else {
            from_ranks(picture, state.table, context_.invalid, decoded_);
        }
        return bytes;
    }

    // The trial and the real coding share one search.
    RankPicture& ranks(const ValueTable& table) {
        if (!picture_.ranks.empty()) return picture_;
        picture_.ranks = to_ranks(source_, rank_of_, context_.invalid);
        picture_.holes = holes_;
        picture_.top = static_cast<int>(table.size()) - 1;
        if (tolerance_.bound > 0) {
            smooth_ranks(source_, table, tolerance_, sample_preset(preset_).smoothing_rounds, picture_);
            from_ranks(picture_, table, context_.invalid, decoded_);
        }
        if (!context_.previous.empty()) {
            picture_.still = find_still_blocks(tolerance_.bound > 0 ? decoded_ : source_, context_.previous);
        }
        return picture_;
    }

    DepthView source_;
    const SampleContext& context_;
    Tolerance tolerance_;
    Preset preset_;
    bool ultrafast_;
    View<Sample> decoded_;
    HoleMask holes_;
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
