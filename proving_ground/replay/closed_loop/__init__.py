"""A simulated vehicle in the recorded one's place: its path, its motion, and its ride."""
