"""The equations in print, for the builder and beside the run."""
