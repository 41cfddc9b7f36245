// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/hierarchy/chain_search.h"

namespace segdepth::methods {
namespace {

// Following a colour contour for this many cracks is cheaper than starting a new chain beyond them.
constexpr int kLongestBridge = 12;

class Tracer {
public:
    Tracer(const CrackMap& wanted, const CrackMap& colour) : wanted_(wanted), colour_(colour) {
        drawn_.reset(wanted.width(), wanted.height());
    }

    Contours run() {
        for (int y = 0; y < wanted_.height(); ++y) {
            for (int x = 0; x < wanted_.width(); ++x) {
                for (const int direction : {kEast, kSouth}) {
                    if (is_open({x, y}, direction) && !colour_.has({x, y}, direction)) follow({x, y}, direction);
                }
            }
        }
        return std::move(chains_);
    }

private:
    [[nodiscard]] bool is_open(Point at, int direction) const {
        return wanted_.has(at, direction) && !drawn_.has(at, direction);
    }

    // The first move of a way to a missing crack over no more than `bridge` of the colour's, or -1.
    [[nodiscard]] int way_on(Point at, int heading, int bridge) const {
        for (const int turn : {0, 3, 1}) {
            const int direction = (heading + turn) & 3;
            if (!is_open(at, direction)) continue;
            if (!colour_.has(at, direction)) return direction;
            if (bridge > 0 && way_on(at + kSteps[direction], direction, bridge - 1) >= 0) return direction;
        }
        return -1;
    }

    void follow(Point at, int direction) {
        Stroke chain{at, false, static_cast<int>(chains_.moves.size()), 0};
        while (direction >= 0) {
            drawn_.draw(at, direction);
            chains_.moves.push_back(static_cast<std::uint8_t>(direction));
            ++chain.length;
            at = at + kSteps[direction];
            const int heading = direction;
            direction = way_on(at, heading, 0);
            if (direction < 0) direction = way_on(at, heading, kLongestBridge);
        }
        chains_.strokes.push_back(chain);
    }

    const CrackMap& wanted_;
    const CrackMap& colour_;
    CrackMap drawn_;
    Contours chains_;
};

}  // namespace

Contours trace_chains(const CrackMap& wanted, const CrackMap& colour) { return Tracer(wanted, colour).run(); }

}  // namespace segdepth::methods
