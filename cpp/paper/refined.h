// The refined program of section 9.3, with no cap on a cell, a boundary or a number of paths.
// paper/s9_program/readable.py is its twin in Python, and docs/paper-proof.md bounds its tables.
#pragma once

#include "paper/signatures.h"

namespace cyclepack::refined {

struct Solution {
    Ending ending = Ending::solved;
    int64_t work = 0;
    std::vector<int64_t> sizes;  // Of each node's table; 0 if it was not reached.
    Packing packing;
};

struct Question {
    const Graph& graph;                // The edges within a leaf may be left out.
    std::span<const int32_t> parents;  // A binary tree in preorder.
    std::span<const int32_t> homes;    // The leaf of each vertex. A leaf counts as a clique.
    Cycles cycles;
    int least_fan;
    bool exchange;
};

Solution solve(const Question& question, Meter meter);

}  // namespace cyclepack::refined
