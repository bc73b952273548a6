// Finds the states that take none of some resources: the query of both joins and dominance.
#pragma once

#include <limits>

#include "dp/masks.h"
#include "dp/table.h"

namespace cyclepack {

// A binary trie whose nodes know what all their states take, and their best value.
template <class Mask>
class MaskIndex {
public:
    struct Entry {
        Mask mask;
        Value value;
        int32_t id;
    };

    // Queries are fast when they forbid only resources among `asked`.
    void build(Mask asked) {
        nodes_.clear();
        if (!entries.empty()) split(0, uint32_t(entries.size()), asked);
    }

    // Calls `visit` on each entry worth at least `least` that avoids `forbidden`, until it returns
    // true. `visit` may raise `least`.
    template <class Visit>
    bool search(Mask forbidden, const Value& least, int64_t& work, Visit visit) const {
        for (size_t i = 0; i < nodes_.size();) {
            const Node& node = nodes_[i];
            ++work;
            if ((node.common & forbidden) || node.best < least) {
                i = node.after;
                continue;
            }
            if (++i != node.after) continue;
            work += (node.end - node.begin) / 4;
            for (const Entry *e = &entries[node.begin], *end = e + (node.end - node.begin);
                 e != end; ++e)
                if (!(e->mask & forbidden) && e->value >= least && visit(*e)) return true;
        }
        return false;
    }

    bool any(Mask forbidden, Value least, int64_t& work) const {
        return search(forbidden, least, work, [](const Entry&) { return true; });
    }

    std::vector<Entry> entries;

private:
    // Nodes are in preorder; `after` is the first node that is not a descendant.
    struct Node {
        Mask common;
        Value best;
        uint32_t begin, end, after;
    };

    // No deeper than a mask has bits.
    void split(uint32_t begin, uint32_t end, Mask asked) {
        Node node{~Mask{}, std::numeric_limits<Value>::min(), begin, end, 0};
        Mask some{};
        for (uint32_t i = begin; i < end; ++i) {
            node.common = node.common & entries[i].mask;
            some = some | entries[i].mask;
            node.best = std::max(node.best, entries[i].value);
        }
        size_t place = nodes_.size();
        nodes_.push_back(node);
        Mask pivot = lowest_bit(some & ~node.common & asked);
        if (end - begin > 8 && pivot) {
            uint32_t middle = begin;
            for (uint32_t i = begin; i < end; ++i) {
                bool without = !(entries[i].mask & pivot);
                std::swap(entries[i], entries[middle]);
                middle += without;
            }
            split(begin, middle, asked);
            split(middle, end, asked);
        }
        nodes_[place].after = uint32_t(nodes_.size());
    }

    std::vector<Node> nodes_;
};

}  // namespace cyclepack
