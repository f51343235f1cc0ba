"""Real servers, callers and independent peers for the system tests."""
