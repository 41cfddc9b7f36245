// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder of the method "edgeblocks".
#pragma once

#include <optional>

#include "encoder/papers/shared/parameters.h"
#include "format/papers/edgeblocks/edgeblocks.h"

namespace segdepth::methods {

class EdgeblocksEncoder {
public:
    explicit EdgeblocksEncoder(Parameters& parameters);

    MethodLayer operator()(const Guidance& guidance, const Original& original) const;

private:
    EdgeblocksHeader header_;
    int segments_;
    int displacement_;
    bool least_error_;
    std::optional<double> edge_step_;  // the least step between segments that counts as an edge, in sample units
};

}  // namespace segdepth::methods
