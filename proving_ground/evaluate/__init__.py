"""A recorded drive, turned into the traces that the judges take."""
