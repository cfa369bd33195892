"""The problem as a user states it, and the checked, numbered model made from it."""
