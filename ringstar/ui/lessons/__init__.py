"""The lessons of the Learn page, each a module with a function `show`."""
