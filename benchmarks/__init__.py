"""Speed, memory and robustness, measured. docs/benchmarks.md has the method and the results."""
