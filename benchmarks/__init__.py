"""Speed, memory and fidelity, against peers in the same run. docs/benchmarks.md has the commands and results."""
