from lsf_ldws_common.parameter_table import COMMAND, page
from support import ROOT


def test_the_parameter_page_is_current():
    assert (ROOT / "docs" / "parameters.md").read_text("utf-8") == page(), f"run: {COMMAND}"
