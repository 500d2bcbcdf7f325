"""What the readers of GML, DOT, JSON and XML share. `records` explains how they are fast."""
