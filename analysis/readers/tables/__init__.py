"""Plain files to tables of named columns."""
