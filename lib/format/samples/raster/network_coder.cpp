// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/samples/raster/network_coder.h"

#include "format/samples/network/trained_weights.h"
#include "format/samples/row_kernels.h"

namespace segdepth::samples {
namespace {

template <class Combine>
void update_mean(PaddedPlane<float>& mean, const RankPlane& ranks, Combine combine) {
    const int width = mean.width();
    for (int y = 0; y < mean.height(); ++y) {
        float* means = mean.row(y);
        const Sample* row = ranks.row(y);
        for (int x = 0; x < width; x += 4) store_quad(combine(load_quad(means + x), load_quad(row + x)), means + x);
    }
}

void recall(PaddedPlane<float>& mean, const RankPlane& previous) {
    if (previous.empty()) {
        mean = {};
        return;
    }
    if (mean.width() != previous.width() || mean.height() != previous.height()) {
        mean = PaddedPlane<float>(previous.width(), previous.height());
    }
    update_mean(mean, previous, [](Quad lag, Quad last) { return lag + last; });
    mean.extend();
}

// A large change is motion, and starts the mean afresh. A tiny one must not decay into subnormal numbers.
void remember(PaddedPlane<float>& mean, const RankPlane& ranks) {
    update_mean(mean, ranks, [](Quad old, Quad now) {
        const Quad size = magnitude(old - now);
        return ((size < 1.875F) & (size > 0.03125F)) != 0 ? (old - now) * 0.75F : Quad{};
    });
}

template <class Coder, FeatureSet Set>
class NetworkRow {
public:
    NetworkRow(Coder& coder, NetworkModels& models, Network& network, RankPicture& picture)
        : coder_(coder),
          runs_(models.runs),
          network_(network),
          picture_(picture),
          features_(picture, models.mean, models.linear),
          known_(picture.ranks.width()),
          busy_(known_.size() + RankPlane::kColumns) {}

    void code_rows() {
        const int width = picture_.ranks.width();
        for (int y = 0; y < picture_.ranks.height(); ++y) {
            start_row(picture_, y, Coder::kReading, known_.data());
            before_ = picture_.previous.empty() ? nullptr : picture_.previous.row(y);
            const RankRows rows{picture_.ranks.row(y), picture_.ranks.stride(), width};
            row_kernels().mark_relief(rows, before_, Set.details ? 2 : 0, busy_.data());
            for_each_stretch(known_, width, [&](int first, int end) { code_stretch(first, end, y); });
            picture_.ranks.extend_row(y);
        }
    }

private:
    void code_stretch(int x, int end, int y) {
        Sample* const row = picture_.ranks.row(y);
        const Sample* const above = picture_.ranks.row(y - 1);
        while (x < end) {
            const bool in_run = (busy_[x] | (row[x - 1] ^ above[x]) | (row[x - 2] ^ above[x])) == 0;
            if (in_run) {
                const int span = count_equal<std::uint8_t>(&busy_[x], end - x, 0);
                const int length = runs_.code(coder_, row + x, span, above[x]);
                x += length;
                if (length == span) continue;
            }
            code_sample(row + x, x, y, in_run);
            ++x;
        }
    }

    void code_sample(Sample* here, int x, int y, bool breaks_run) {
        const int nearest = static_cast<int>(2 * features_.expect(x, y) + 1) / 2;
        const int predicted = breaks_run ? here[-1] : nearest;
        const int up = features_.describe(predicted, breaks_run, network_.inputs());
        network_.forward();
        const auto ask = [&](int question, bool answer) { return network_.code(coder_, question, answer); };
        int rank = predicted;
        if (breaks_run || ask(question::kDiffers, *here != predicted)) {
            rank = code_other_rank(ask, predicted, up, *here, [&](int sign) {
                const Neighbourhood around{here, before_ != nullptr ? before_ + x : nullptr, picture_.ranks.stride()};
                const int least = 3 + static_cast<int>(4 * features_.noise());
                return code_far_rank(coder_, ask, around, predicted, sign, least, *here);
            });
        }
        network_.learn();
        check_written<Coder>(rank == *here && rank <= picture_.top, "a rank would be read as another");
        if constexpr (Coder::kReading) *here = static_cast<Sample>(std::clamp(rank, 0, picture_.top));
        features_.record(*here);
    }

    Coder& coder_;
    RunModel& runs_;
    Network& network_;
    RankPicture& picture_;
    RasterFeatures<Set> features_;
    std::vector<std::uint8_t> known_;
    std::vector<std::uint8_t> busy_;
    const Sample* before_ = nullptr;
};

}  // namespace

template <class Coder>
void code_with_network(Coder& coder, NetworkModels& models, int version, bool large, RankPicture& picture) {
    const NetworkShape& shape = large ? kLargeRasterShape : kSmallRasterShape;
    if (!models.network || models.network->shape() != shape) {
        models = {};
        const TrainedWeights& weights = trained_weights(version);
        models.network.emplace(shape, large ? weights.large_raster : weights.small_raster);
    }
    recall(models.mean, picture.previous);
    if (large) {
        NetworkRow<Coder, kLargeFeatures>(coder, models, *models.network, picture).code_rows();
    } else {
        NetworkRow<Coder, kSmallFeatures>(coder, models, *models.network, picture).code_rows();
    }
    remember(models.mean, picture.ranks);
}

template void code_with_network(RangeWriter&, NetworkModels&, int, bool, RankPicture&);
template void code_with_network(RangeReader&, NetworkModels&, int, bool, RankPicture&);

}  // namespace segdepth::samples
