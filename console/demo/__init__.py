"""The demo: its story, the presenter's sliders, and a volunteer's minute."""
