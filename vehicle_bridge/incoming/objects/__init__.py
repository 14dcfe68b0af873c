"""From a sensor's scans to our object lists."""
