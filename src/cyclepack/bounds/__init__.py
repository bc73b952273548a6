"""Upper bounds on a packing, each with its proof."""
