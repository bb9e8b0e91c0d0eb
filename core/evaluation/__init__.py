"""Closed-loop simulation of harvest rules. The anchovy's model is reconstructed from printed medians and intervals."""
