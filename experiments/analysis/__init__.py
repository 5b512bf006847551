"""From `results.csv` to tables, figures and claims. Only `study.run_study` starts any run."""
