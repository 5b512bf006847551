"""Private. Instances to clauses, and models to plans. No solving."""
