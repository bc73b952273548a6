// The two uses of a search under prices: to make them a proof, and to list what they leave open.
#pragma once

#include "rings/ring_search.h"

namespace cyclepack::rings {

struct Pricing {
    std::vector<Amount> rises;  // Of the vertices' prices, after which no ring gains anything.
    Packing rings;              // The best of those that did.
    Packing walks;              // The same, for roots whose rings were too many to search.
    bool proven = true;
    int64_t work = 0;
};

Pricing price(const Layout&, const Aim&, const Prices&, int64_t patience, const Budget&);

struct Listing {
    Packing rings;  // The cheapest for each set of rows.
    bool complete;  // Whether all that gain more than the search's floor are there.
};

// Raises the search's floor as far as it must to list no more than about `most` rings.
Listing list_rings(const Layout&, RingSearch&, std::span<const Vertex> roots, size_t most,
                   int64_t patience);

std::vector<Vertex> all_roots(const Layout&);

}  // namespace cyclepack::rings
