"""What the readers of tables share: separators, headers, entries, and files of other kinds."""
