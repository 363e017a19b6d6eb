"""Questions that take many solves, or a finished design, to answer."""
