"""Sections 7 to 9 of An and Oh's paper: the win-win step, packedness and the dynamic programs."""
