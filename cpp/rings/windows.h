// Better plans: the rings of a small window are chosen anew, with the others fixed.
#pragma once

#include "rings/ring_search.h"

namespace cyclepack::rings {

struct Windows {
    Graph guide;  // A window grows along these links, and takes each ring whole.
    std::vector<Vertex> centres;
    int size;          // In sites.
    int64_t patience;  // For each.
    Amount tolerance;  // A gain this small is not sought.
};

struct Improved {
    Packing plan;
    int64_t work = 0;
    int tried = 0, proven = 0, bettered = 0;
};

// A window lists the rings that lose least under the `priced` aim and its prices, and chooses among
// them for the `sought` aim. The choice stands if it is better by `rank`.
Improved improve_windows(const Layout&, const Packing& plan, const Aim& priced, const Prices&,
                         const Aim& sought, const Aim& rank, const Windows&, int64_t allowance,
                         uint64_t seed, const Budget&);

}  // namespace cyclepack::rings
