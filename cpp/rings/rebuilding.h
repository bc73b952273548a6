// Plans by ruin and recreation, for rings of any length: strings of sites near one place are lifted
// and put back where they cost least, under annealing (Christiaens and Vanden Berghe, 2020).
#pragma once

#include "engine/budget.h"
#include "rings/layout.h"

namespace cyclepack::rings {

struct Rebuilt {
    Packing plan;
    int64_t work = 0;
};

// First serves what it can of the free sites. The temperature then falls from `heat` to a hundredth
// of it. The plan that is returned gains no less than the given one.
Rebuilt rebuild(const Layout&, const Aim&, const Packing& plan, double heat, int64_t allowance,
                uint64_t seed, const Budget&);

}  // namespace cyclepack::rings
