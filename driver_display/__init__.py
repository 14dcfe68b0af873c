"""The driver's display: a node that serves one web page with the state of both functions."""
