"""Reductions with their way back, and tree decompositions."""
