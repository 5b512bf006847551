"""Private. The order encoding, grown on demand. `encodings/order.md` is its specification."""
