"""From points to graphs: exact adjacency, the grid map and the map sparsifier."""
