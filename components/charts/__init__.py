"""The chart frame, the theme, and figures that several pages share."""
