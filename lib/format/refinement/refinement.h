// SPDX-License-Identifier: LGPL-2.1-or-later
// What a stream says of the refinement (format 9.3): the filter by which the colour improves any picture.
#pragma once

#include <array>

#include "base/bytes.h"

namespace segdepth {

// The filter works from the picture halved three times down to the picture itself, which is level 0.
inline constexpr int kRefinementLevels = 4;

// Each level offers changes, and the stream gives a gain for each. The first is what its network thinks best for most
// pictures, the second is the way in which pictures differ most, and the third is the shade in the luma.
inline constexpr int kMostOffers = 3;
inline constexpr std::array<int, kRefinementLevels> kOffersOfLevel{2, 2, 3, 1};
inline constexpr int kGainChoices = 8;
inline constexpr std::array<std::array<float, kGainChoices>, kMostOffers> kGainsOfOffer{{
    {0, 0.375F, 0.75F, 1.125F, 1.5F, 2, 2.625F, 3.5F},
    {0, 0.5F, 1.125F, 2, 3.25F, -0.5F, -1.125F, -2.25F},
    {0, 1, 2, 4, 7, -1, -3, -7},
}};

using GainChoices = std::array<int, kMostOffers>;  // indices into kGainsOfOffer

struct Refinement {
    int qp = 0;               // the one that the networks reckon with
    bool hard_edges = false;  // edges are moved, but never softened
    std::array<GainChoices, kRefinementLevels> gains{};

    bool operator==(const Refinement&) const = default;
};

inline constexpr int kRefinementBytes = 4;
void write_refinement(Bytes& out, const Refinement& refinement);
Refinement read_refinement(ByteReader& in);

}  // namespace segdepth
