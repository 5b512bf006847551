from experiments.bounds.command import bounds
from experiments.harness.command import main

if __name__ == "__main__":
    main(bounds)
