"""The road ahead, how surely each track is in our path, and the target."""
