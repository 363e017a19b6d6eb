"""The only modules that import a solver."""
