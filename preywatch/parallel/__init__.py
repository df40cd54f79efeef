"""Sharing work out, among processes of this computer or the workers of a Dask scheduler."""
