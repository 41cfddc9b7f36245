// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/tables/region_tables.h"

#include <array>

namespace segdepth {
namespace {

constexpr std::int16_t kPlainNetwork1[] = {
#include "format/tables/v1/plain_network.inc"
};
constexpr std::int16_t kGuidedNetwork1[] = {
#include "format/tables/v1/guided_network.inc"
};
constexpr std::uint8_t kPriors1[] = {
#include "format/tables/v1/region_priors.inc"
};
constexpr RegionTables kSet1{.plain_network = kPlainNetwork1, .guided_network = kGuidedNetwork1, .priors = kPriors1};

// From version 1 on. A released row never changes.
constexpr std::array kByVersion{&kSet1, &kSet1};

}  // namespace

const RegionTables& region_tables(int version) { return *kByVersion.at(version - 1); }

}  // namespace segdepth
