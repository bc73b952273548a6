// Table states for keeping the most vertices at degree at most two.
//
// A vertex is kept or deleted at its own star. There it also says which of its later neighbours may
// be kept, and bars the others. A state's mask holds each boundary vertex's load: one for being
// kept, one for each neighbour that it may have, and three for a bar. A kept vertex bears a load
// of three at most; a deleted one bears none. Loads are written in unary, on three planes of bits,
// so that a lighter state's mask is a subset.
#pragma once

#include "dp/walk.h"
#include "heuristics/search.h"
#include "model/items.h"

namespace cyclepack {

class DeletionRules {
    struct Loads {
        uint64_t one, two, three;  // The vertices with at least that load.

        WideMask packed() const { return {one | two << 32, three}; }
        static Loads of(WideMask mask) {
            return {mask.low & 0xffffffff, mask.low >> 32, mask.high};
        }
    };

public:
    using Mask = WideMask;
    // Nothing has to fit but the loads.
    struct Shape {
        int32_t size() const { return 0; }
        uint64_t hash() const { return 0; }
        bool operator==(const Shape&) const = default;
    };
    static constexpr int slots = 32;

    static Items equip(Items items) {
        // Few of a crowd's vertices are kept, so a vertex with many neighbours has few states.
        items.cost_model = {-200, 155, -8, 12, 0, 0, 1, 0.6, 0.43, 0.41, 0.9, 0, 1.8};
        items.run_tables = Walk<DeletionRules>::solve, items.search = search_kept_vertices;
        return items;
    }

    DeletionRules(const Layout& layout, Items, Value scale, std::span<const Value> prices)
        : layout_(layout), scale_(scale), prices_(prices) {}

    static Mask resources(uint64_t vertices) {
        return Loads{vertices, vertices, vertices}.packed();
    }
    Value worth() const { return scale_; }
    Value per_value() const { return 6; }

    Table<DeletionRules> star(Vertex centre, const Bag& bag) const {
        const uint64_t own = bit(layout_.slots[centre]), arms = bag.boundary & ~own;
        Table<DeletionRules> table;
        table.states.push_back({{}, 0, {0, 0}});
        auto keep = [&](uint64_t allowed) {
            int load = 1 + count_bits(allowed);
            uint64_t barred = arms & ~allowed;
            Loads loads{arms | own, barred | (load > 1 ? own : 0), barred | (load > 2 ? own : 0)};
            Mask mask = loads.packed() & resources(bag.boundary);
            table.states.push_back({mask, scale_ - prices_[centre], {1, 0}});
        };
        keep(0);
        for_each_slot(arms, [&](int a) {
            keep(bit(a));
            for_each_slot(arms & (bit(a) - 1), [&](int b) { keep(bit(a) | bit(b)); });
        });
        table.groups.push_back({{}, 0, uint32_t(table.states.size()), {}});
        return table;
    }

    Packing witness(const std::vector<Origin>& choices) const {
        Packing kept;
        for (Vertex v = 0; v < Vertex(choices.size()); ++v)
            if (choices[v].left) kept.add({&v, 1});
        return kept;
    }

    class Seam {
    public:
        Seam(const DeletionRules& rules, const Bag& bag, bool swapped = false)
            : boundary_(bag.boundary) {
            const Layout& layout = rules.layout_;
            for_each_slot(bag.left | bag.right, [&](int slot) {
                Vertex v = bag.vertices[slot];
                if (!layout.star_below(v, bag)) return;
                bool on_left = layout.places[v] <= bag.last_left_star;
                (on_left != swapped ? decided_outer_ : decided_inner_) |= bit(slot);
            });
        }

        uint64_t key(const Shape&) const { return 0; }
        bool glue(const Shape&, const Shape&, Shape&, Value&) const { return true; }
        template <class Visit>
        void for_each_simpler(const Shape&, Visit) const {}

        // The inner loads that would bring a decided vertex to four. Only a kept one can get there,
        // since a deleted one has no load on its own side.
        Mask clashes(Mask outer, const Shape&, const Shape&) const {
            Loads a = Loads::of(outer);
            return Loads{a.three, a.two, a.one}.packed() &
                   resources(decided_outer_ | decided_inner_);
        }

        bool values_only_add() const { return true; }
        Mask combine(Mask outer, Mask inner, Value&) const {
            Loads a = Loads::of(outer), b = Loads::of(inner);
            Loads sum{a.one | b.one, a.two | b.two | (a.one & b.one),
                      a.three | b.three | (a.two & b.one) | (a.one & b.two)};
            uint64_t deleted = (decided_outer_ & ~a.one) | (decided_inner_ & ~b.one);
            return sum.packed() & resources(boundary_ & ~deleted);
        }

    private:
        uint64_t boundary_;
        uint64_t decided_outer_ = 0, decided_inner_ = 0;  // The vertices whose stars are below.
    };

private:
    const Layout& layout_;
    Value scale_;
    std::span<const Value> prices_;
};

}  // namespace cyclepack
