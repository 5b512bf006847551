from experiments.harness.command import main
from experiments.paper.command import paper

if __name__ == "__main__":
    main(paper)
