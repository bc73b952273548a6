// What a problem packs, and the parts of it that the compiled engines call.
#pragma once

#include <climits>
#include <string>

#include "dp/cost_model.h"
#include "model/graph.h"

namespace cyclepack {

struct Exercise;  // dp/walk.h
struct Optimum;
struct Zone;  // heuristics/search.h

struct Items {
    int least, most;  // The vertices of an item.
    bool odd;
    bool covering = false;  // A cycle is worth the weight of its vertices.
    // The rest is filled in by the header of cpp/problems/ that has the items' table states.
    CostModel cost_model{};
    Optimum (*run_tables)(const Exercise&) = nullptr;
    Packing (*search)(const Zone&) = nullptr;

    bool accepts(size_t size) const {
        return size_t(least) <= size && size <= size_t(most) && (!odd || size % 2);
    }
    // Whether cycles of any length count, and one with a chord holds one that is as good.
    bool chordless() const { return least == 3 && most == INT_MAX && !covering; }
};

// In problems/catalogue.cpp.
Items make_items(const std::string& states, int least, int most, bool odd);

}  // namespace cyclepack
