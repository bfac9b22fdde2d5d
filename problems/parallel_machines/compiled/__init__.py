"""The schedule's kernels: its moves, and their evaluation by difference."""
