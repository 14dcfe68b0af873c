"""Each converter test runs twice: on plain objects, and on the real message classes."""

import pytest
from bridge_messages import Bench, plain_message, real_message


@pytest.fixture(params=["plain", pytest.param("real", marks=pytest.mark.upstream("rclpy"))])
def bench(request):
    """`bench(*converter names, **parameters)` gives a `Bench`."""
    make = real_message if request.param == "real" else plain_message
    return lambda *names, **parameters: Bench(make, names, parameters)
