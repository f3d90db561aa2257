"""What a table's columns mean: quantities, clocks, units, and where each sensor was worn."""
