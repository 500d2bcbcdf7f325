"""The files that the commands write, and reading a stored solution back."""
