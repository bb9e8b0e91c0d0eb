"""Published numbers beside ours. Each topic module has a `TITLE` and computes its `comparisons()` afresh."""
