"""``--method paper``: the sections put together."""
