"""What goes out: our commands, on their way to a vehicle or to Autoware."""
