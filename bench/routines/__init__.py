"""List Routines in plain Python: the peer of `ipl score`, and a source of candidates for both."""
