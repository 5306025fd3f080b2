"""Studies that keep a folder: each runs its study, and writes the report and files. The commands call these."""
