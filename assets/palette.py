"""The one set of colours, for windows, figures and reports.

After ISA-101: greys for what is normal, and a bright colour only for what is not.
"""

GROUND = "#d3d7dc"
PANEL = "#e7e9ec"
PAPER = "#f7f8f9"
RULE = "#b6bcc4"
LINE = "#7f8994"
MUTED = "#525c68"
INK = "#1c232b"
SLATE = "#27303a"
ACCENT = "#17609e"
ALERT = "#ffb000"
PALE, PALE_EDGE = "#f2ead3", "#a3946a"
GOOD = "#0a6e58"
BAD = "#b3400a"
MOSS, RUST = "#4c756a", "#96573f"  # The same two, dulled, for marks that stay.

# Okabe and Ito's colours stay distinct for the colour-blind. Pair each with its marker.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#b2568f", "#3d9fd6", "#b87c00", "#1c232b")
MARKERS = ("o", "s", "^", "D", "v", "p", "h", "*")
