"""The test procedures of both standards, closed loop on the simulator."""
