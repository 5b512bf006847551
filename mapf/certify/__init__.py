"""Writing certificates. `mapf.checker` reads them, and trusts nothing here."""
