"""The most vertex-disjoint cycles in a unit disk graph, with a proof that there are no more."""
