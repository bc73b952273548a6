// The best choice among listed rings, by cutting and branching. The linear programs only suggest
// prices: each bound is worked out from them in integers, and kept as a step of the proof.
#pragma once

#include "bounds/sets.h"
#include "engine/budget.h"
#include "rings/layout.h"

namespace cyclepack::rings {

struct Game {
    Packing columns;  // The rows that each ring holds, with repeats.
    std::vector<Amount> gains;
    std::vector<int64_t> capacities;
    Vertex vertex_count;  // The first rows are vertices.
    Amount reached;       // Only a choice that gains over `reached + tolerance` is sought.
    Amount tolerance;
};

// The cases of a proof, in preorder: see Cases in model/plan_proof.py.
struct Cases {
    static constexpr int32_t closed = -2, goes_on = -1;
    Sets sets;
    Packing priced;
    std::vector<Amount> prices;
    std::vector<int32_t> set_counts, splits, thresholds;
};

struct Verdict {
    std::vector<int32_t> chosen;
    Amount reached;       // That of the game, unless `chosen` gains more.
    bool proven = false;  // No choice gains over `reached + tolerance`.
    Cases cases;
    int64_t work = 0;
};

// A quick game cuts less, splits without trying first, and keeps no cases.
Verdict play(const Game&, bool quick, int64_t allowance, uint64_t seed, const Budget&);

}  // namespace cyclepack::rings
