"""A figure that a notebook shows by itself."""

from io import BytesIO

from matplotlib.figure import Figure

from cyclepack.plot.fonts import quiet_about_glyphs


class Sheet(Figure):
    def _repr_png_(self) -> bytes:
        """IPython shows a plain ``Figure`` only once pyplot or a magic command has set it up."""
        file = BytesIO()
        with quiet_about_glyphs():
            self.savefig(file, format="png", dpi=self.dpi)
        return file.getvalue()
