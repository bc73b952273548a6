// The end game of a whole part, on the rings that its prices leave open.
#pragma once

#include "rings/end_game.h"
#include "rings/ring_search.h"

namespace cyclepack::rings {

// Under the prices no ring may gain anything. If more than `most_rings` are open, nothing is
// proven.
Verdict play_part(const Layout&, const Aim&, const Prices&, Amount reached, Amount tolerance,
                  size_t most_rings, int64_t allowance, uint64_t seed, const Budget&,
                  Packing& chosen);

}  // namespace cyclepack::rings
