"""What the pages draw of a walk. A worker makes it with the analysis, and pages only read it."""
