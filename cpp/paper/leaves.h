// The refined program's leaves: the sets of passes through a clique that packedness allows.
#pragma once

#include <functional>

#include "paper/signatures.h"

namespace cyclepack::refined {

// A path through one leaf. Any unused vertices of the clique fill it up between its ends.
struct Pass {
    Arc first, second;
    int32_t count;
    Vertex start, end;  // The same vertex if `count` is 1.
};

// Is shown disjoint passes, their paths in any order, and the cycles that the other vertices make.
using PassVisitor = std::function<void(std::span<const Pass>, std::span<const Path>, int32_t)>;

void for_each_set_of_passes(const Links& links, int32_t leaf, Meter& meter,
                            const PassVisitor& visit);

}  // namespace cyclepack::refined
