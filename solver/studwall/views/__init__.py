"""The tables, plots and report pages that several studies share."""
