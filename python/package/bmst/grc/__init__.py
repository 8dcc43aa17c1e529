"""Block definitions and an example flowgraph for the GNU Radio Companion."""
