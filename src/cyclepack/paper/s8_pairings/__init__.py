"""Section 8: pairings with few crossings."""
