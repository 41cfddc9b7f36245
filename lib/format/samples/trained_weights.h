// SPDX-License-Identifier: LGPL-2.1-or-later
// What each network knows at a key picture (format 7.13), in the order of Network::weights().
#pragma once

#include <cstdint>
#include <span>

namespace segdepth::exact {

std::span<const std::int16_t> small_raster_weights();
std::span<const std::int16_t> large_raster_weights();
std::span<const std::int16_t> small_pyramid_weights();
std::span<const std::int16_t> large_pyramid_weights();

}  // namespace segdepth::exact
