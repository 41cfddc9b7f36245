// SPDX-License-Identifier: LGPL-2.1-or-later
// An earlier picture is a second opinion on this one, with errors of its own, so leaning towards it averages them out.
#pragma once

#include "format/predict/draft_warp.h"
#include "format/predict/flow_estimator.h"

namespace segdepth {

class Echo {
public:
    // How `earlier` differs from `picture` once the flow between them, which takes no bits, has aligned the two
    // (format 13.7). It fades where it is more than the errors of coding could explain.
    // The result has repeated ends, and is valid until the next call.
    const Field& find(const Draft& earlier, const Draft& picture, double step, const StillTiles& still,
                      ThreadPool& pool);

private:
    FlowEstimator estimator_;
    DraftWarp warp_;
    Draft aligned_;
    std::array<Field, 2> cells_;
    Field drift_;
    Field echo_;
};

}  // namespace segdepth
