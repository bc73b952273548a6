// Better plans: the rings of a small window are chosen anew, with the others fixed.
#pragma once

#include "rings/ring_search.h"

namespace cyclepack::rings {

struct Windows {
    Graph guide;  // A window grows along these links, and takes each ring whole.
    // For each site: how promising it is as a centre, and the windows round it that have failed
    // since its ring last changed. They make it less promising, and its next window larger.
    std::vector<float> promise, failures;
    int least_size, most_size;  // In sites.
    int64_t patience;           // For each window, over the square of its size.
    Amount tolerance;           // A gain this small is not sought.
};

// A window lists the rings that lose least under the `priced` aim and its prices, and chooses among
// them for the `sought` aim. The choice stands if it is better by `rank`. Returns the work.
int64_t improve_windows(const Layout&, Packing& plan, const Aim& priced, const Prices&,
                        const Aim& sought, const Aim& rank, Windows&, int64_t allowance,
                        uint64_t seed, const Budget&);

}  // namespace cyclepack::rings
