// The exact search, in integers, that every bound by prices rests on.
#pragma once

#include "bounds/sets.h"
#include "engine/budget.h"
#include "model/items.h"

namespace cyclepack {

using Price = int64_t;

struct Tariff {
    // For each row. Only a vertex's may be negative, where items have at most `most_steps`
    // vertices.
    std::span<const Price> of;
    const Sets& sets;
    Price limit;  // What every cycle ought to cost.
};

struct CheapCycles {
    // With these added to the vertices' prices, no item at all costs less than the limit.
    std::vector<Price> rises;
    Packing cycles;             // Some that do cost less. They are not disjoint.
    std::vector<Vertex> order;  // In which the vertices were searched from.
    int64_t work = 0, cut_short = 0;
};

constexpr int most_steps = 16;

// A search from one vertex is cut short after `patience` steps, which makes its rise larger.
// Those that were are tried again, for about `spare` steps in all.
// If the budget expires, the rises mean nothing.
CheapCycles cheap_cycles(const Graph& graph, const Items& items, const Tariff& tariff,
                         int64_t patience, int64_t spare, const Budget& budget);

}  // namespace cyclepack
