// Counting and listing the joined pairs of a SiteTree, by walking it against itself.
#pragma once

#include "geometry/site_tree.h"

namespace cyclepack::geometry {

struct Census {
    int64_t edges = 0, near_misses = 0;
    std::pair<int32_t, int32_t> first_miss{-1, -1};  // by position
};

// A graph in compressed rows, each sorted.
struct Listing {
    Census census;
    std::vector<int64_t> offsets;
    std::vector<int32_t> targets;
};

// Takes whole boxes at a time, in about n^1.5 steps at worst. Nothing if `patience` runs out.
std::optional<Census> count_pairs(SiteTree& tree, const Budget& patience);

// Vertices are the sites' numbers, or their positions. Nothing if there are over `most` edges.
std::optional<Listing> list_pairs(SiteTree& tree, int64_t most, bool by_position);

}  // namespace cyclepack::geometry
