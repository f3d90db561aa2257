"""Signal processing that knows nothing of gait: clocks, gaps, filters, vectors and sensor fusion."""
