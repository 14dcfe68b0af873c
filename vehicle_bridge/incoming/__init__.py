"""What comes in: the messages of sensors, kits and other stacks, turned into ours."""
