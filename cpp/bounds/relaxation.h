// The fractional packing of some cycles, roughly and in floats. It only suggests prices.
#pragma once

#include "bounds/sets.h"
#include "engine/budget.h"

namespace cyclepack {

struct Fractions {
    std::vector<float> shares;   // Of the cycles.
    std::vector<double> prices;  // Of the vertices, and then of the sets.
    std::vector<float> margins;  // What each cycle costs beyond its worth.
    int64_t work = 0;
};

// Goes on from the given shares and prices. No vertex's price falls under its floor. Each
// set may hold `leeway` more than its capacity, so that where prices can lie on vertices, they do.
void relax(const Packing& cycles, std::span<const float> worths, const Sets& sets,
           std::span<const float> floors, Fractions& fractions, int sweeps, double stiffness,
           const Budget& budget, double leeway = 0);

// Sets whose capacity the shares exceed, found among `size` vertices round each of the centres.
struct Violations {
    Sets sets;
    std::vector<float> excesses;
    int64_t work = 0;
};
Violations violated_sets(const Packing& cycles, std::span<const float> shares, const Sets& sets,
                         std::span<const bool> usable, std::span<const Vertex> centres, int size,
                         int divisor, uint64_t seed, const Budget& budget);

}  // namespace cyclepack
