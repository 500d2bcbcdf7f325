"""Compiled inner loops over flat arrays; the sources are in cpp/."""
