"""What is tuned in the default method. No bound rests on any of it."""

from dataclasses import dataclass

from cyclepack.engine.ring_parameters import RingParameters


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Work is counted in steps of roughly ten nanoseconds. A *sweep* is the effort of the moment,
    once for every ``vertices_per_effort`` vertices of a part."""

    without: frozenset[str] = frozenset()
    """Engines and special cases that are left out, by name, to measure what they earn."""

    rings: RingParameters = RingParameters()  # noqa: RUF009

    # The schedule.

    first_effort: float = 2e6
    """Enough for an easy part to end in its first turns."""
    growth: float = 0.6
    """Of the effort, for each unit that has been granted. Much work begins afresh in each turn."""
    vertices_per_effort: int = 6_000
    """About so many vertices hold one hard place."""
    least_favour: float = 0.2
    """What an engine keeps of its share when it gains nothing. It may be about to."""
    fair_lag: float = 1.2
    most_lag: float = 3.5
    """A bound that is further behind the best gets less, by the square of its lag."""
    forgetting: float = 0.5
    """What is left of an engine's record after each of its turns."""
    notable_gain: float = 0.003
    """Of the gap, for each sweep. Engines that gain less are alike."""

    # Each engine's share, in sweeps.

    search_share: float = 6
    """Mostly forfeited: the search ends its turn when a pass gains little."""
    patch_share: float = 4
    windows_share: float = 4
    planning_share: float = 3
    waste_share: float = 6
    prices_share: float = 8
    dives_share: float = 2
    matching_share: float = 1
    tiles_share: float = 8
    annealing_share: float = 4

    # The pipeline.

    first_keep: int = 12
    """The points that a crowded cell keeps. The bound for deletion needs three."""
    keep_growth: int = 4
    rounds_while_thinned: int = 6
    large_block: int = 200
    """Smaller blocks are solved along with the whole branch that they hang on."""
    branch_effort: float = 1e7
    """A branch that takes more joins the parts, where the other engines can help."""

    # The tables.

    tables_predicted: float = 8
    """Times a turn's work. They end a part, so they may take as much as all turns before."""
    tables_allowed: float = 20
    """The same, once they run. Their cost is predicted within a factor of two or three."""

    # The linear program.

    sweeps: int = 56
    """Of the multipliers, in one step. Fewer and more both closed gaps more slowly."""
    searching_sweeps: int = 120
    searching_stiffness: float = 0.3
    """While cycles are lacking, which are sought by the prices."""
    stiffness: float = 2
    """Rather great, since sets are sought by the shares."""
    settling: tuple[float, ...] = (0.2, 0.05, 0.015)
    """The stiffnesses before a proof, which needs exact prices."""
    settling_sweeps: int = 120
    attempts: int = 4
    """At one proof."""
    tightening: float = 3
    """Times the work of a proof, between two proofs."""
    hard_roots: tuple[float, float] = (0.3, 2)
    """Of a turn's work, what one proof may spend on the searches that were cut short. The
    second, if those were what held the last proof back."""
    leeway: float = 1e-3
    most_leeway: float = 3e-2
    """Beyond each set's capacity. It keeps prices on vertices, where long cycles pay them too."""
    patience: int = 20_000
    """For the search for cheap cycles from one vertex."""
    steps_a_search: int = 2
    """With fewer searches, the sets only drive the shares to cycles that are not yet known."""
    set_reach: int = 48
    most_set_reach: int = 800
    """The rows among which a set is sought, at first and at last."""
    steps_a_depth: int = 5
    deepest_set: int = 8
    """Deeper ones gained nothing more."""
    coverings: int = 2
    """How often a step goes over the fractional vertices."""
    new_sets: float = 0.06
    """The most in a step, for each vertex."""
    usable_price: float = 1e-3
    idle_price: float = 1e-3
    """A set with a lower price is listed in no new one, and is forgotten."""

    # The size of jobs.

    most_jobs: int = 128
    """In one batch. Each has a fixed cost in Python."""
    branch_bundle: int = 1_500
    region_bundle: int = 400
    """The fewest vertices of a job of the tables. Regions take far longer than branches."""
    least_zone: int = 2_500
    zone: int = 16_000
    """Vertices for one job of local search. Free vertices cannot leave it, until the next pass."""


TUNED = Parameters()
