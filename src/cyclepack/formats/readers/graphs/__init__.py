"""Files of plain graphs."""
