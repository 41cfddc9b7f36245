// SPDX-License-Identifier: LGPL-2.1-or-later
// Disjoint sets of the numbers 0 .. size - 1, with path halving.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace segdepth {

class UnionFind {
public:
    UnionFind() = default;
    explicit UnionFind(int size) { reset(size); }

    // Makes each member a set of its own, and keeps the allocation.
    void reset(int size) {
        parents_.resize(size);
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    [[nodiscard]] int size() const { return static_cast<int>(parents_.size()); }
    [[nodiscard]] bool is_root(int member) const { return parents_[member] == member; }

    int root(int member) {
        while (!is_root(member)) member = parents_[member] = parents_[parents_[member]];
        return member;
    }

    // Joins the sets of two members under the lower of their roots, which it returns.
    int join(int a, int b) {
        a = root(a);
        b = root(b);
        return parents_[std::max(a, b)] = std::min(a, b);
    }

    // For callers that must choose which root stays.
    void attach(int old_root, int new_root) { parents_[old_root] = new_root; }

    // Each member's set, numbered from 0 in the order of their lowest members. Only for sets made by join().
    [[nodiscard]] std::vector<int> groups() const {
        std::vector<int> groups(parents_.size());
        int count = 0;
        for (int member = 0; member < size(); ++member) {
            groups[member] = is_root(member) ? count++ : groups[parents_[member]];
        }
        return groups;
    }

private:
    std::vector<int> parents_;
};

}  // namespace segdepth
