"""Speed, as ratios within one run. `make bench ARGS="slider drag"` runs a part."""
