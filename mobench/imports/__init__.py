"""Readers of other tools' results: sets of points, FUN folders, long tables and summaries."""
