from experiments.harness.command import main
from experiments.strong.command import strong

if __name__ == "__main__":
    main(strong)
