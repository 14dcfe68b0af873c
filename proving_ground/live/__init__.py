"""What runs live beside the two nodes: the simulated vehicle, the recorder and the demo."""
