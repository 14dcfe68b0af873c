"""The state machine of ISO 22178 and the faults."""
