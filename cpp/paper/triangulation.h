// The inner loops of the cycle separator, on a triangulated sphere.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace cyclepack::planar {

// Side 3t + i of triangle t runs from its corner i to its next corner, with t on its left.
struct Triangulation {
    std::span<const int64_t> corners;
    std::span<const int64_t> twins;

    static int64_t next(int64_t side) { return side % 3 == 2 ? side - 2 : side + 1; }
    static int64_t previous(int64_t side) { return side % 3 == 0 ? side + 2 : side - 1; }
    int64_t tail(int64_t side) const { return corners[side]; }
    int64_t head(int64_t side) const { return corners[next(side)]; }
    size_t triangle_count() const { return corners.size() / 3; }
};

// Numbers the largest regions of one colour that hang together by sides.
std::vector<int64_t> regions(std::span<const int64_t> twins, std::span<const int64_t> colours);

struct LevelTree {
    std::vector<double> levels;     // distance from the root
    std::vector<int64_t> arrivals;  // the side from each vertex's parent to it; -1 at the root
    std::vector<int64_t> order;     // parents first
};

LevelTree level_tree(Triangulation sphere, size_t vertex_count, std::span<const double> lengths,
                     int64_t root);

// What is added up along and inside each cycle.
struct Measures {
    std::span<const double> weights;  // of a vertex on the cycle
    std::span<const double> balance;  // of a vertex on either side
    std::span<const double> costs;    // of a side on the cycle
    std::span<const double> rims;     // of a triangle inside
};

// The sides outside a spanning tree join the triangles into a tree of their own, and each of its
// subtrees is the inside of one fundamental cycle: cycle i encloses `sizes[i]` entries of
// `triangles` from entry i on. Entry 0 is the whole sphere, and no cycle.
struct FundamentalCycles {
    std::vector<int64_t> triangles;
    std::vector<int64_t> sizes;
    std::vector<double> sums;  // five rows: weight, balance inside, balance on the cycle, cost, rim
};

FundamentalCycles fundamental_cycles(Triangulation sphere, std::span<const int64_t> arrivals,
                                     std::span<const int64_t> order, const Measures& measures);

}  // namespace cyclepack::planar
