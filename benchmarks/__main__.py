import sys

try:
    from .cli import main
except ModuleNotFoundError as error:
    if error.name not in ("threadpoolctl", "tqdm"):
        raise
    sys.exit(f"The benchmarks need {error.name}; install it with: pip install '.[benchmark]'")

if __name__ == "__main__":
    main()
