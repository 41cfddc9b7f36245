// SPDX-License-Identifier: LGPL-2.1-or-later
// A small network that takes the marks of region coding out of a picture (format 13.5): the stairs of a contour on a
// soft edge, the profile of its ramp, and the creases between bumps. It is trained to leave hard edges hard.
#pragma once

#include <array>
#include <cstdint>

#include "base/field.h"

namespace segdepth {

inline constexpr int kRestorationInputs = 52;
inline constexpr int kRestorationFirst = 32;  // units of the first hidden layer
inline constexpr int kRestorationSecond = 16;
inline constexpr int kRestorationGroup = 16;  // pixels of a row that are restored, or passed over, together

// A picture of regions does not show what the source's edges were like, so each kind has its own network.
enum class EdgeKind : std::uint8_t { hard, crisp, soft };  // crisp edges have one pixel between their sides
inline constexpr int kEdgeKinds = 3;

inline constexpr float kTrainedWeightUnit = 1024;  // the table holds weights times this

// Each layer's weights by input, and then its biases.
struct RestorationWeights {
    std::array<std::array<float, kRestorationFirst>, kRestorationInputs + 1> first;
    std::array<std::array<float, kRestorationSecond>, kRestorationFirst + 1> second;
    std::array<float, kRestorationSecond> last;

    static const RestorationWeights& trained(EdgeKind edges);
};

using RestorationLanes = std::array<float, kRestorationGroup>;

struct RestorationInputs {
    std::array<RestorationLanes, kRestorationInputs> values;
    RestorationLanes scale;  // the network's output counts in this unit
};

class Restoration {
public:
    // The picture must outlive the other calls.
    void start(const Field& picture, double step);
    void restore(EdgeKind edges, Field& out) const;
    // For the group that starts at x. False where the picture is so plain that the network is not asked.
    bool gather(int x, int y, RestorationInputs& inputs) const;

private:
    const Field* picture_ = nullptr;
    float step_ = 1;
    std::array<Field, 3> blurred_;
};

}  // namespace segdepth
