// A bound from links alone, for rings too long to search: see LinkPrices in model/plan_proof.py.
#pragma once

#include "engine/budget.h"
#include "rings/layout.h"

namespace cyclepack::rings {

struct LinksBound {
    std::vector<Amount> prices;
    Amount bound;
    int64_t work = 0;
};

// Improves the prices by subgradient steps toward `reached`, the gain of a known plan.
LinksBound bound_by_links(const Layout&, const Aim&, std::vector<Amount> prices, Amount reached,
                          int64_t allowance, const Budget&);

}  // namespace cyclepack::rings
