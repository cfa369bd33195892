"""Text to expressions and back. Users' text meets a closed grammar and is never run."""
