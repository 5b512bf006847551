from experiments.harness.command import main
from experiments.optimality.command import optimality

if __name__ == "__main__":
    main(optimality)
