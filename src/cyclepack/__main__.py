"""``python -m cyclepack``, for when the command is not on the path."""

from cyclepack.cli import main

if __name__ == "__main__":
    main()
