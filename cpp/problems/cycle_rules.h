// Table states for packing cycles: any cycles, odd ones, or those within a range of lengths.
//
// A state's mask holds the boundary vertices that it touches, and its shape the open paths.
//
// For upper bounds a graph may end in pools. With L for the least length, each is L - 1 vertices,
// the first joined to the others, that follow all their other neighbours in the order, as
// min_fill_order sees to. They are on no cycle. A vertex next to them may instead give itself to
// the pool, and any L gifts count as an item. The pool's bits tell, in unary, how far short of
// L - 1 the gifts left over fall, so that here too a subset is better.
#pragma once

#include "model/items.h"
#include "problems/paths.h"

namespace cyclepack {

class CycleRules {
public:
    using Mask = uint64_t;
    using Shape = Paths;
    static constexpr int slots = 64;
    static constexpr int longest_pooled = 10;  // As in bounds/waste/pool_choice.py.

    static Items equip(Items items);

    CycleRules(const Layout& layout, Items items, Value scale, std::span<const Value> prices);

    static Mask resources(uint64_t vertices) { return vertices; }
    Value worth() const { return items_.covering ? mean_gain_ : scale_; }
    Value per_value() const { return items_.covering ? 1 : items_.least; }

    Table<CycleRules> star(Vertex centre, const Bag& bag) const;
    Packing witness(const std::vector<Origin>& choices) const;

    // The rules at one node of the tree.
    class Seam {
    public:
        Seam(const CycleRules& rules, const Bag& bag, bool = false);

        // A path cannot end at a forgotten vertex, so the sides must have the same ends there.
        uint64_t key(const Paths& paths) const { return paths.ends & forgotten_; }
        // Two states share a vertex only where each has the end of a path.
        Mask clashes(Mask touched, const Paths& own, const Paths& other) const {
            return touched & ~(own.ends & other.ends) & ~pool_slots_;
        }
        bool values_only_add() const { return !shared_pools_; }
        Mask combine(Mask a, Mask b, Value& value) const {
            Mask both = a | b;
            for (int i = 0; i < shared_pools_; ++i) {
                const Pool& pool = pools_[i];
                const int least = rules_.items_.least;
                int gifts = count_bits(~a & pool.bits) + count_bits(~b & pool.bits);
                if (gifts >= least) gifts -= least, value += rules_.scale_;
                both = (both & ~pool.bits) | pool.by_gifts[gifts];
            }
            return both & ~forgotten_;
        }

        bool glue(const Paths& a, const Paths& b, Paths& glued, Value& gain);
        // Whether edges that are not below this node could close the path.
        bool closable(Path path);

        // A state beats one that has further paths, if it leads by what closing them could earn:
        // in any completion of the other, drop the cycles through those paths, and what is left
        // completes this state. If a dropped cycle also takes a path that both have, it completes
        // this state without that path, which by induction the table holds or beats too.
        template <class Visit>
        void for_each_simpler(const Paths& paths, Visit visit) const {
            if (rules_.items_.covering && !rules_.bounded()) return;
            const unsigned all = (1u << paths.size()) - 1;
            auto without = [&](unsigned dropped) {
                Paths simpler;
                Value lead = 0;
                for (Path path : paths) {
                    if (dropped & 1) lead += closing_gain(path.from, path.to) + rest_gain(path);
                    else simpler.add(path);
                    dropped >>= 1;
                }
                visit(simpler, lead);
            };
            if (paths.size() <= 3) {
                for (unsigned dropped = 1; dropped <= all; ++dropped) without(dropped);
            } else {
                for (unsigned dropped = 1; dropped <= all; dropped *= 2) without(dropped);
                without(all);
            }
        }

    private:
        // A path has paid for half of each end.
        Value closing_gain(int from, int to) const {
            return rules_.scale_ - rules_.edge_price(bag_.vertices[from], bag_.vertices[to]);
        }
        // The most that the other vertices of its cycle could be worth.
        Value rest_gain(Path path) const {
            return rules_.most_gain_ * (rules_.items_.most - path.edges - 1);
        }
        bool adjacent(int from, int to);
        bool leads_out(int slot);
        bool leads_to(Vertex from, Vertex to, int edges, Vertex previous) const;

        const CycleRules& rules_;
        const Bag& bag_;
        uint64_t forgotten_, pool_slots_ = 0;
        int shared_pools_ = 0;
        struct Pool {
            Mask bits;
            std::array<Mask, longest_pooled> by_gifts;
        };
        std::array<Pool, slots / 2> pools_;
        uint64_t asked_out_ = 0, leading_out_ = 0, asked_adjacent_ = 0;
        std::array<uint64_t, 64> adjacent_;  // Valid for the slots in asked_adjacent_.
        std::vector<int8_t> closable_;       // By ends and missing edges: 0 not yet known, 1, -1.
    };

private:
    Value edge_price(Vertex u, Vertex v) const { return (prices_[u] + prices_[v]) / 2; }
    bool bounded() const { return items_.most < INT_MAX; }
    // With no greatest length, all paths that are long enough to close are alike.
    uint16_t label(int edges) const {
        return uint16_t(items_.odd ? edges % 2 : std::min(edges, longest_label_));
    }
    bool closes(int labels) const {
        return items_.odd ? labels % 2 : !longest_label_ || items_.accepts(size_t(labels));
    }
    // Some optimum has no chords: a chord leaves a shorter cycle, odd if the cycle was, and no
    // dearer.
    bool shuns_chords() const { return items_.least == 3 && !items_.covering; }
    void find_long_arcs();

    const Layout& layout_;
    Items items_;
    Value scale_;
    std::span<const Value> prices_;
    int longest_label_;
    Value mean_gain_ = 1, most_gain_ = 0;  // Of a vertex, where prices are negative.
    std::vector<uint8_t> long_arcs_;       // Whether an arc may be needed for more than triangles.
};

}  // namespace cyclepack
