"""From a packing to a plan: short rings, and those of an earlier plan kept. No bound changes."""
