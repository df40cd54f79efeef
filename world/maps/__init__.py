"""Rasters as GIS and paint programs save them. Nothing here knows what their values mean."""
