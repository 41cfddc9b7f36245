// SPDX-License-Identifier: LGPL-2.1-or-later
#include "format/regions/relief/bump_syntax.h"

#include <algorithm>
#include <tuple>

#include "format/entropy/check_coded.h"

namespace segdepth {
namespace {

// A shape that the tier lacks gives a symbol that no writer accepts.
int symbol_of(int tier, BumpShape shape) {
    int symbol = 0;
    while (symbol < shapes_in_tier(tier) && shape_in_tier(tier, symbol) != shape) ++symbol;
    return symbol;
}

auto visiting_order(const Bump& bump) {
    const int tier = bump.shape.tier();
    int path = 0;
    for (int bit = tier; bit < kLargestScale; ++bit) {
        path |= ((bump.centre.y >> bit & 1) * 2 + (bump.centre.x >> bit & 1)) << 2 * bit;
    }
    return std::tuple(bump.centre.y >> kLargestScale, bump.centre.x >> kLargestScale, path, -tier, bump.shape.x,
                      bump.shape.y, bump.centre.y, bump.centre.x, bump.level);
}

}  // namespace

void sort_bumps(std::vector<Bump>& bumps) {
    std::sort(bumps.begin(), bumps.end(),
              [](const Bump& a, const Bump& b) { return visiting_order(a) < visiting_order(b); });
}

template <class Coder>
class BumpSyntax::Walk {
public:
    Walk(BumpSyntax& syntax, Coder& coder, const LabelPlane& owners, BumpModels& models, std::vector<Bump>& bumps)
        : occupied_(syntax.occupied_), coder_(coder), owners_(owners), models_(models), bumps_(bumps) {}

    // Codes whether the node holds anything, unless it must, and then what. `company`: an earlier sibling does.
    bool visit(int tier, Point node, bool certain, bool company) {  // NOLINT(misc-no-recursion): seven tiers deep
        BumpModels::Tier& models = models_.tiers[tier - 1];
        Plane<std::uint8_t>& occupied = occupied_[tier - 1];
        if (!certain) {
            const int context = (occupied(node.x, node.y + 1) + occupied(node.x + 1, node.y)) * 4 + (company ? 2 : 0) +
                                (spans_regions(tier, node) ? 1 : 0);
            if (!models.occupied[context].code(coder_, next_lies_in(tier, node))) return false;
        }
        occupied(node.x + 1, node.y + 1) = 1;

        int count = 0;
        while ((tier == 1 && count == 0) ||
               models.another[std::min(count, 2)].code(
                   coder_, next_lies_in(tier, node) && bumps_[next_].shape.tier() == tier)) {
            code_bump(tier, node, models);
            ++count;
        }
        if (tier == 1) return true;

        const int columns = (2 * node.x + 1) << (tier - 1) < owners_.width() ? 2 : 1;
        const int rows = (2 * node.y + 1) << (tier - 1) < owners_.height() ? 2 : 1;
        bool any = false;
        for (int i = 0; i < columns * rows; ++i) {
            const bool last_chance = i == columns * rows - 1 && !any && count == 0;
            any |= visit(tier - 1, {2 * node.x + i % columns, 2 * node.y + i / columns}, last_chance, any || count > 0);
        }
        return true;
    }

    [[nodiscard]] bool finished() const { return next_ == bumps_.size(); }

private:
    [[nodiscard]] bool next_lies_in(int tier, Point node) const {
        if (Coder::kReading || next_ == bumps_.size()) return false;
        return Point{bumps_[next_].centre.x >> tier, bumps_[next_].centre.y >> tier} == node;
    }

    [[nodiscard]] bool spans_regions(int tier, Point node) const {
        const auto owner = [&](int x, int y) {
            return owners_.view().clamped((node.x + x) << tier, (node.y + y) << tier);
        };
        return owner(0, 0) != owner(1, 1) || owner(0, 1) != owner(1, 0);
    }

    int code_coordinate(int tier, int node, int scale, int value, int limit) {
        const int spacing = bump_spacing(scale);
        const int first = (node << tier) + spacing / 2;
        check_coded<Coder>(first < limit, "a bump lies outside the picture");
        const int count = std::min((1 << tier) / spacing, (limit - first + spacing - 1) / spacing);
        const int place =
            first + spacing * static_cast<int>(code_uniform(coder_, std::max(value - first, 0) / spacing, count));
        check_written<Coder>(place == value, "a bump lies off the grid of its scale");
        return place;
    }

    void code_bump(int tier, Point node, BumpModels::Tier& models) {
        check_coded<Coder>(static_cast<std::int64_t>(next_) < max_bumps(static_cast<std::int64_t>(owners_.area())),
                           "too many bumps");
        if constexpr (Coder::kReading) bumps_.push_back({{}, {tier, tier}, 1});
        check_written<Coder>(next_ < bumps_.size(), "the bumps are out of order");
        Bump& bump = bumps_[next_++];
        bump.shape = shape_in_tier(tier, models.shape.code(coder_, symbol_of(tier, bump.shape), shapes_in_tier(tier)));
        bump.centre.x = code_coordinate(tier, node.x, bump.shape.x, bump.centre.x, owners_.width());
        bump.centre.y = code_coordinate(tier, node.y, bump.shape.y, bump.centre.y, owners_.height());
        const int magnitude = 1 + models.level.code(coder_, std::abs(bump.level) - 1);
        bump.level = coder_.bit(bump.level < 0, kEven) ? -magnitude : magnitude;
    }

    std::array<Plane<std::uint8_t>, kLargestScale>& occupied_;
    Coder& coder_;
    const LabelPlane& owners_;
    BumpModels& models_;
    std::vector<Bump>& bumps_;
    std::size_t next_ = 0;
};

template <class Coder>
void BumpSyntax::code(Coder& coder, const LabelPlane& owners, BumpModels& models, std::vector<Bump>& bumps) {
    if constexpr (Coder::kReading) bumps.clear();
    if (!models.any.code(coder, !bumps.empty())) return;
    for (int tier = 1; tier <= kLargestScale; ++tier) {
        occupied_[tier - 1].assign((owners.width() >> tier) + 2, (owners.height() >> tier) + 2, 0);
    }
    Walk<Coder> walk(*this, coder, owners, models, bumps);
    for (int y = 0; y << kLargestScale < owners.height(); ++y) {
        for (int x = 0; x << kLargestScale < owners.width(); ++x) walk.visit(kLargestScale, {x, y}, false, false);
    }
    check_written<Coder>(walk.finished(), "the bumps are out of order, or outside the picture");
}

template void BumpSyntax::code(RangeWriter&, const LabelPlane&, BumpModels&, std::vector<Bump>&);
template void BumpSyntax::code(RangeReader&, const LabelPlane&, BumpModels&, std::vector<Bump>&);
template void BumpSyntax::code(BitCounter&, const LabelPlane&, BumpModels&, std::vector<Bump>&);

}  // namespace segdepth
