"""The exact choice among finitely many sites."""
