"""Better packings."""
