"""Harvest rules written as data, and the questions that any rule can be asked."""
