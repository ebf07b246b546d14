"""Speed and memory, as ratios of measurements made side by side. `make bench` runs them."""
