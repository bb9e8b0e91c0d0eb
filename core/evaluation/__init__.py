"""Closed-loop simulation of the anchovy harvest rule: a reconstruction from printed medians and intervals."""
