"""What lies under every format: decoding, tables, JSON, YAML, labels and limits."""
