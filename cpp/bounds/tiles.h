// The bound on what a degree deletion keeps, from overlapping tiles.
//
// Each vertex shares a worth of `tile_scale` among the tiles that hold it. A kept set earns its
// size times the scale from all tiles together, and has degree at most two in each. So the most
// that each tile can earn by itself adds up to a bound, whatever the shares.
#pragma once

#include "bounds/tile_cover.h"

namespace cyclepack {

constexpr int32_t tile_scale = 4096;

struct SharedTiles {
    int64_t bound;
    Packing tiles;
    std::vector<int32_t> shares;  // Parallel to the tiles' vertices.
    std::vector<float> votes;     // For each vertex, how often its tiles kept it, from 0 to 1.
};

// Lowers the bound by `passes` over the tiles, which must cover the vertices. It stops early at a
// bound of `enough`. There is none if the budget expires in the first pass.
std::optional<SharedTiles> share_worths(std::span<const Tile> tiles, Vertex vertex_count,
                                        int passes, int64_t enough, const Budget& budget);

}  // namespace cyclepack
