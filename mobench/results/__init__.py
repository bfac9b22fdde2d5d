"""Scoring: from stored fronts to tables of indicators."""
