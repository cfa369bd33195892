"""Documents: one tree, built once and printed by any writer."""
