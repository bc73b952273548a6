"""Tables of points: text, sheets, JSON records, arrays and TSPLIB."""
