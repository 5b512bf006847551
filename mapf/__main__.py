"""`python -m mapf` is the `mapf` command."""

from mapf.cli import main

if __name__ == "__main__":
    main()
