#include "rings/part_game.h"

#include "rings/pricing.h"

namespace cyclepack::rings {

constexpr Vertex largest_quick_game = 150;

// The rows of the game are the vertices, and the sets that have a price.
Verdict play_part(const Layout& layout, const Aim& aim, const Prices& prices, Amount reached,
                  Amount tolerance, size_t most_rings, int64_t allowance, uint64_t seed,
                  const Budget& budget, Packing& chosen) {
    Game game{{}, {}, prices.sets.capacities(layout.size()), layout.size(), reached, tolerance};
    RingSearch search(layout, aim, prices, budget);
    // A plan with a ring that loses this much gains no more than the target.
    search.floor = reached + tolerance;
    for (size_t i = 0; i < game.capacities.size(); ++i)
        search.floor -= prices.of_rows[i] * game.capacities[i];
    const Amount floor = search.floor;
    const Listing listing = list_rings(layout, search, all_roots(layout), most_rings, allowance);
    const Packing held = rows_of_cycles(listing.rings, prices.sets, layout.size());
    for (size_t j = 0; j < held.size(); ++j, game.columns.end_item()) {
        game.gains.push_back(aim.gain(layout, listing.rings[j]));
        for (int32_t row : held[j])
            if (row < layout.size() ? layout.is_row(row) : prices.of_rows[row] > 0)
                game.columns.vertices.push_back(row);
    }
    const bool complete = listing.complete && search.floor == floor;
    // A large part's plan is left to the windows.
    if (!complete && layout.site_count > largest_quick_game)
        return {{}, reached, false, {}, search.work};
    Verdict verdict = play(game, !complete, allowance, seed, budget);
    for (int32_t j : verdict.chosen) chosen.add(listing.rings[j]);
    verdict.proven &= complete, verdict.work += search.work;
    return verdict;
}

}  // namespace cyclepack::rings
