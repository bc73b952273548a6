"""From points to a graph, exactly."""
