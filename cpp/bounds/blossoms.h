// Nested odd sets of nodes. Only the outermost are matched; the matching within one follows from
// the edge that leaves it, and is worked out when it is opened.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace cyclepack {

class Blossoms {
public:
    using Id = int32_t;  // The nodes come first.
    struct Edge {
        Id inside = -1, outside = -1;
        Edge reversed() const { return {outside, inside}; }
    };

    explicit Blossoms(Id nodes) : nodes_(nodes), sets_(nodes) {}

    Id size() const { return Id(sets_.size()); }
    bool is_node(Id id) const { return id < nodes_; }
    Id parent(Id id) const { return sets_[id].parent; }
    bool exists(Id id) const { return is_node(id) || sets_[id].first_child >= 0; }
    Edge& mate(Id id) { return sets_[id].mate; }
    // A blossom's children form a ring. This is the edge to the next.
    Edge link(Id child) const { return sets_[child].link; }
    Id next(Id child) const { return sets_[child].next; }

    // With path halving. A shortcut holds for as long as its target has not been opened.
    Id outermost(Id id) {
        while (parent(id) >= 0) {
            if (const Id up = above(id); parent(up) >= 0) {
                sets_[id].shortcut = above(up);
                sets_[id].target_openings = sets_[above(up)].openings;
            }
            id = above(id);
        }
        return id;
    }

    // Each edge leads from its child to the next.
    Id close(std::span<const std::pair<Id, Edge>> ring) {
        if (unused_.empty()) unused_.push_back(size()), sets_.emplace_back();
        const Id id = unused_.back();
        unused_.pop_back();
        sets_[id].first_child = ring[0].first, sets_[id].shortcut = -1;
        for (size_t i = 0; i < ring.size(); ++i) {
            Set& child = sets_[ring[i].first];
            child.parent = id, child.link = ring[i].second;
            child.next = ring[(i + 1) % ring.size()].first;
        }
        return id;
    }

    // Opens an outermost blossom, and matches its children. `base` holds the end of its mate.
    void open(Id id, Id base) {
        mate(base) = mate(id), sets_[base].parent = -1;
        for (Id a = next(base); a != base; a = next(next(a))) {
            mate(a) = link(a), mate(next(a)) = link(a).reversed();
            sets_[a].parent = sets_[next(a)].parent = -1;
        }
        sets_[id].first_child = -1, ++sets_[id].openings;
        unused_.push_back(id);
    }

    // Opens a blossom and those within it, for as long as they are `wanted`.
    template <class Wanted>
    void open_all(Id outer, Wanted wanted) {
        std::vector<Id> pending{outer}, chain;
        while (!pending.empty()) {
            Id id = pending.back();
            pending.pop_back();
            if (is_node(id) || !wanted(id)) continue;
            chain.clear();
            for (Id up = mate(id).inside; up != id; up = parent(up)) chain.push_back(up);
            for (; !is_node(id) && wanted(id); id = chain.back(), chain.pop_back()) {
                open(id, chain.back());
                for (Id a = next(chain.back()); a != chain.back(); a = next(a))
                    pending.push_back(a);
            }
        }
    }

    Id child_holding(Id id, Id node) const {
        while (parent(node) != id) node = parent(node);
        return node;
    }

    // The blossom and all within it, each before its children.
    void list(Id id, std::vector<Id>& all) const {
        all = {id};
        for (size_t i = 0; i < all.size(); ++i) {
            if (is_node(all[i])) continue;
            const Id first = sets_[all[i]].first_child;
            all.push_back(first);
            for (Id child = next(first); child != first; child = next(child)) all.push_back(child);
        }
    }

private:
    struct Set {
        Id parent = -1, first_child = -1, next = -1, shortcut = -1;
        uint32_t openings = 0;         // Of this id, which is used again.
        uint32_t target_openings = 0;  // Of the shortcut's, when that was made.
        Edge link, mate;
    };

    Id above(Id id) const {
        const Set& set = sets_[id];
        const bool holds = set.shortcut >= 0 && sets_[set.shortcut].openings == set.target_openings;
        return holds ? set.shortcut : set.parent;
    }

    Id nodes_;
    std::vector<Set> sets_;
    std::vector<Id> unused_;
};

}  // namespace cyclepack
