"""What goes beyond the paper: the partners, which are fast but have no proven running time."""
