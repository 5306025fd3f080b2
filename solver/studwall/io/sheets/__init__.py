"""Tables of cells, as delimited text and as workbooks."""
