"""golayfast beside other correlators, and against its own targets: `python -m benchmarks -h`."""
