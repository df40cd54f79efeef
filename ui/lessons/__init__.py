"""Lessons as data: their format, their files, and how far the user has come. No drawing."""
