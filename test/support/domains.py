"""A DDS domain for one test, or for a fixture of wider scope."""

import contextlib
import os
from unittest import mock

from lsf_ldws_setup.domain import confined_variables, private_domain


@contextlib.contextmanager
def own_domain():
    """Put this process and its children on localhost in an unused domain, and yield its number."""
    with (
        private_domain() as domain,
        mock.patch.dict(os.environ, confined_variables(domain), clear=True),
    ):
        yield domain
