"""`studwall audit`: the simple models against the hybrid one."""
