from experiments.harness.command import main
from experiments.suites.command import export, improve, prove, show

if __name__ == "__main__":
    main(show, export, prove, improve)
