"""Engines: a component in, a bound or paths out."""
