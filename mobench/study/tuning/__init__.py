"""Tuning inside a study: the ranges, the race of settings, and the training runs."""
