"""Section 7: what an optimal packing looks like."""
