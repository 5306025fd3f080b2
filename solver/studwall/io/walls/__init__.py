"""Wall files, their schema, and folders of them with their measurements."""
