"""Many runs: replications, what-if studies, and the executors that they run on."""
