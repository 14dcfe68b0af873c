"""Following, stopping, starting, and the response of the vehicle."""
