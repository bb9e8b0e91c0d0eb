"""The replacement-yield model: B[t+1] = B[t] + RY - C[t], with surveys lognormal about q B[t]."""
