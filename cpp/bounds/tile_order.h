// The order in which a tile is swept, and the states that the sweep is predicted to meet.
#pragma once

#include "bounds/tile_diagram.h"

namespace cyclepack {

struct SweepOrder {
    std::vector<int> vertices;
    double states;
};

// The best of a few greedy orders. The tile's last vertices should lie at its border.
SweepOrder sweep_order(std::span<const TileSet> neighbours, int tries);

}  // namespace cyclepack
