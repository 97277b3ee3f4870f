"""The committed results: comparing fresh ones with them, adding to them, and redrawing them."""
