// SPDX-License-Identifier: LGPL-2.1-or-later
// The models learn as they do in a stream, but over all clips and ever more slowly.
#include <bit>
#include <cmath>
#include <memory>

#include "encoder/control/enhancement_encoder.h"
#include "encoder/regions/edge_sharpness.h"
#include "format/regions/surfaces/quantiser.h"
#include "trainers.h"

namespace segdepth::training {

std::vector<int> train_atom_odds(std::span<const Clip> clips) {
    const auto encoder = std::make_unique<EnhancementEncoder>();
    const auto models = std::make_unique<EnhancementModels>();
    models->atoms.adaptation = {.prior = 12 * 4096, .most_evidence = 1000 * 4096};
    ThreadPool pool(1);
    int number = 0;
    for (const Clip& clip : clips) {
        PictureFormat format;
        format.width = clip[0].width();
        format.height = clip[0].height();
        ViewMemory memory;
        DepthPlane previous;
        RangeWriter writer;
        // Sharp video is seldom moved in a stream, and would teach the flow nothing true.
        const bool moves = !has_hard_edges(clip[0].view(), step_of(qp_for(number)));
        for (std::size_t frame = 0; frame < clip.size(); ++frame) {
            const bool moved = frame > 0 && frame + 1 < clip.size() && moves;
            DepthPlane picture = moved ? previous : code_as_regions(clip[frame].view(), number);
            // Only `slow` uses every channel.
            const EnhancementJob job{{&format, &pool, &memory, previous.view(), picture.view()},
                                     clip[frame].view(),
                                     nullptr,
                                     clip.size() > 1 ? Preset::slow : Preset::medium,
                                     qp_for(number)};
            if (moved) {
                encoder->move(job, writer, *models);
            } else {
                encoder->enhance(job, 1, writer, *models);
            }
            if (encoder->choices().drafted()) {
                memory.remember(encoder->picture());
            } else {
                memory.forget();
            }
            previous = std::move(picture);
        }
        ++number;
    }
    constexpr std::size_t kCount = sizeof(AtomModels::odds) / sizeof(LogOdds);
    std::vector<int> table;
    for (const LogOdds& odds : std::bit_cast<std::array<LogOdds, kCount>>(models->atoms.odds))
        table.push_back(std::clamp(static_cast<int>(std::lround(odds.value / double{kTrainedOddsUnit})), -127, 127));
    return table;
}

}  // namespace segdepth::training
