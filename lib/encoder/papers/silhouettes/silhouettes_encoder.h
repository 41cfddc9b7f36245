// SPDX-License-Identifier: LGPL-2.1-or-later
// The encoder of the method "silhouettes".
#pragma once

#include <optional>

#include "encoder/papers/shared/parameters.h"
#include "format/papers/shared/layer.h"

namespace segdepth::methods {

class SilhouettesEncoder {
public:
    explicit SilhouettesEncoder(Parameters& parameters);

    MethodLayer operator()(const Guidance& guidance, const Original& original) const;

private:
    int segments_;  // in each view
    std::optional<int> objects_;
    std::optional<int> layers_;     // with the residual
    std::optional<double> lambda_;  // the paper's criterion: mean squared error of the masks + lambda * their bits
    bool blend_;
};

}  // namespace segdepth::methods
