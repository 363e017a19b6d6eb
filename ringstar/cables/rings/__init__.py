"""Several capacitated rings over shared cables."""
