"""Section 3: the map, whose cells are cliques, and the icf-property."""
