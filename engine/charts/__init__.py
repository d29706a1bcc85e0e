"""Charts, each described once, and drawn here as SVG or in a window by Qt."""
