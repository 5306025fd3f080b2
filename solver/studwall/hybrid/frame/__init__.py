"""Members joined by links, reduced to one receptance between points on the leaves."""
