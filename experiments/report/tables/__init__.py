"""Tables: their cells from the scores, their layout, and the formats that they are written in."""
