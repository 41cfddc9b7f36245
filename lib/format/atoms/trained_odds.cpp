// SPDX-License-Identifier: LGPL-2.1-or-later
#include <bit>

#include "format/atoms/atom_syntax.h"

namespace segdepth {

const AtomModels& AtomModels::trained() {
    static const AtomModels models = [] {
        constexpr std::size_t kCount = sizeof(odds) / sizeof(LogOdds);
        static constexpr std::array<std::int8_t, kCount> kTable{
#include "format/tables/v2/atom_odds.inc"
        };
        std::array<LogOdds, kCount> flat;
        for (std::size_t i = 0; i < kCount; ++i) flat[i].value = kTable[i] * kTrainedOddsUnit;
        AtomModels made;
        made.odds = std::bit_cast<decltype(odds)>(flat);
        return made;
    }();
    return models;
}

}  // namespace segdepth
