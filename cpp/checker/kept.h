// Table states for keeping vertices at degree at most 2.
//
// A vertex is kept or deleted at its own star. If kept, it admits up to two of that star's other
// vertices, and bars the rest. Its load is 1 for being kept, 1 for each vertex that it admits or is
// admitted by, and 3 for a bar. A kept vertex bears a load of 3 at most, and a deleted one takes
// none. A vertex has three resources, which hold its load in unary, up to 3.
#pragma once

#include "tables.h"

namespace checker {

class KeptStates {
public:
    static constexpr size_t width = 126;
    static constexpr Value unit = 1;
    using Mask = std::bitset<width>;

    KeptStates(const Piece& piece, Problem&) : piece_(piece) {}

    std::vector<int> resources(int centre) const {
        std::vector<int> held{3 * centre, 3 * centre + 1, 3 * centre + 2};
        for (int v : piece_.graph.rows[centre])
            if (piece_.owner(centre, v) == centre)
                held.insert(held.end(), {3 * v, 3 * v + 1, 3 * v + 2});
        std::ranges::sort(held);
        return held;
    }

    void enter(const Bag<width>& bag, const Bag<width>& outer) {
        bag_ = &bag, firsts_.reset(), outer_stars_.reset(), inner_stars_.reset();
        for (size_t i = 0; i < bag.resources.size(); i += 3) {
            const int v = bag.resources[i] / 3;
            firsts_[i] = true;
            if (bag.shared[i] && bag.below(v))
                (outer.below(v) ? outer_stars_ : inner_stars_)[i] = true;
        }
    }

    void star(int centre, auto offer) const {
        const int own = bag_->place(3 * centre), end = int(bag_->resources.size());
        offer({}, 0, 0);
        // To admit itself is to admit one fewer.
        for (int a = 0; a < end; a += 3) {
            for (int b = 0; b <= a; b += 3) {
                Mask mask = ~Mask();
                for (int v : {own, a, b}) mask[v + 1] = mask[v + 2] = false;
                const int admitted = (a != own) + (b != own && b != a);
                mask[own + 1] = admitted > 0, mask[own + 2] = admitted > 1;
                offer({}, mask, piece_.worth[centre]);
            }
        }
    }

    // The inner loads that would make 4 at a vertex whose star is below. A deleted vertex has no
    // load on its own side, so only a kept one gets there.
    Mask clashes(Mask outer, Mask) const {
        const Mask decided = outer_stars_ | inner_stars_;
        return (outer >> 2 & decided) | (outer & decided << 1) | (outer & decided) << 2;
    }

    State<width> combine(Mask a, const State<width>& other) const {
        const Mask b = other.mask, both = a & b & firsts_;
        const Mask sum = a | b | both << 1 | (both & (a | b) >> 1) << 2;
        const Mask deleted = (outer_stars_ & ~a) | (inner_stars_ & ~b);
        return {sum & bag_->live & ~(deleted | deleted << 1 | deleted << 2), other.value};
    }

    // There are no paths.
    bool glue(const Paths&, const Paths&, Paths&, Value&) const { return true; }
    void for_each_simpler(const Paths&, auto) const {}

private:
    const Piece& piece_;
    const Bag<width>* bag_ = nullptr;
    // The first bit of each vertex, and of each shared one whose star is on that side.
    Mask firsts_, outer_stars_, inner_stars_;
};

}  // namespace checker
