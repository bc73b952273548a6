"""What is tuned in the engines of ring plans. No bound rests on any of it."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class RingParameters:
    """Gains, costs and prices are in usual links."""

    # Each engine's share, in sweeps.

    rebuilding_share: float = 20
    games_share: float = 12
    links_share: float = 2
    cost_share: float = 10
    value_share: float = 4
    dives_share: float = 2
    windows_share: float = 8

    idle_share: float = 0.015
    """What rebuilding takes of its share where rings are short and links are few."""
    value_turns: int = 3
    """While the value is open, one in so many dives and batches of windows follows its prices."""

    batch: float = 2.5e7
    """After so much work for each ``zone``, an engine looks at what the others have found."""
    zone: int = 1500
    """The sites for one job of search."""

    packing_rounds: float = 7
    """For the engines of plain packings, where they can prove the value. Large inputs get fewer."""

    # Rates.

    first_notch: int = 4
    """The rate for value is the usual one times 1.41 for each notch. The last site that can be
    served mostly costs four usual ones, or more."""
    notch_promise: float = 0.15
    """The share of the gap that another notch must promise to close. A change unsettles prices."""
    first_pull: int = 4
    """What a required site gains, in usual sites. It doubles while that is too little."""

    # The linear program.

    first_sweeps: int = 40
    sweeps: int = 100
    """Before there are sets, when missing rings matter more than exact prices; and after."""
    cuts_a_round: int = 3
    """A search for rings costs about as much as so many searches for sets, with their sweeps."""
    stiffness: float = 1
    cost_stiffness: float = 0.4
    kept_rings: int = 8
    """For each site."""
    most_idle: int = 2
    """A set that has had no price for so many rounds is forgotten."""
    converged: float = 1
    """Sets are sought once the prices need raising by less than this share of the gap."""
    coverings: int = 3
    """How often the search for sets goes over the fractional sites, in a round."""
    new_sets: float = 0.08
    """For each site, round and divisor."""
    turns_a_level: int = 8
    deepest: int = 6
    """Sets list other sets one level deeper after so many rounds, down to this depth."""
    patience: float = 2e6
    """The least work on one root's rings, before its walks are priced in their place."""

    long_ring: float = 10
    longest_walk: float = 40
    """The mean lengths from which rebuilding and link prices help, and walks no longer do."""
    walks_patience: int = 30_000
    """For each root, while walks are priced anyway."""

    # Dives.

    dive_stages: int = 40
    dive_sweeps: int = 32
    dive_noise: float = 0.01
    first_dive_pull: float = 0.03
    dive_growth: float = 1.2

    # Windows, rebuilding and end games.

    least_window: int = 35
    most_window: int = 110
    """In sites. Most windows of up to 80 are solved to the end."""
    tiring_failures: float = 25
    """At so many for each site, windows take half of their share."""
    window_patience: int = 1000
    """The work for a window, over the square of its size."""
    heat: float = 1
    """At the start of annealing. From 0.3 to 3 it matters little, and below that it does."""
    tiny: int = 24
    """The sites of a part whose end game needs no good prices."""
    largest_game: int = 1500
    """In sites. The simplex method takes the square of the rows for each step."""
    widest_game: float = 5
    """The gap beyond which too many rings are left to choose among."""
    work_per_entry: float = 20
    """An end game lists as many rings as its work allows, at this rate for each ring and site."""
