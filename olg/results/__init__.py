"""What a solve gives: the solution, its variables, welfare and accounts, and their file."""
