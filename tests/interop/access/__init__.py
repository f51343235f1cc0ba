"""Who may call each operation, and with what arguments it succeeds."""
