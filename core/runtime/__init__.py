"""What the solver needs from the machine: processes, caches, compiled kernels and the disk."""
