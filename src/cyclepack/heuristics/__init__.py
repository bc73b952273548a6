"""Better packings, with no claim to be the best."""
