"""The interactive map: one HTML file. Bokeh draws and zooms; our scripts do the rest."""
