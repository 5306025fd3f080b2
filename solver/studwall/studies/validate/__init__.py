"""`studwall validate`: predictions against measurements."""
