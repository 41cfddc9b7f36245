// SPDX-License-Identifier: LGPL-2.1-or-later
// An earlier picture is a second opinion on this one, with errors of its own, so leaning towards it averages them out.
#pragma once

#include "format/predict/flow_estimator.h"

namespace segdepth {

class Echo {
public:
    // How `earlier` differs from `picture` once the flow between them, which takes no bits, has aligned the two
    // (format 13.7). It fades where it is more than the errors of coding could explain. Valid until the next call.
    const Field& find(const Field& earlier, const Field& picture, double step);

private:
    FlowEstimator estimator_;
    Flow flow_;
    Field difference_;
    Field half_;
    std::array<Field, 2> quarters_;
    std::array<Field, 2> scratch_;
};

}  // namespace segdepth
