"""What every command passes: the guard, the limits of 6.5 and the driver's pedals."""
