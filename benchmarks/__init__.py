"""Speed and quality figures. `./run bench [NAME ...]` prints them; docs/benchmarks.md keeps the current ones."""
