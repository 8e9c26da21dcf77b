"""One name has one meaning, and a caveat keeps its kind."""

import re
from collections import Counter

import pytest

from aircap.names.caveats import Caveat, CaveatKind, caveats_from_text, caveats_to_text

from homes import ROOT


def test_no_two_classes_have_one_name():
    sources = (path for folder in ("aircap", "assets", "pipelines") for path in (ROOT / folder).rglob("*.py"))
    names = Counter(name for path in sources for name in re.findall(r"(?m)^class _?(\w+)", path.read_text("utf-8")))
    assert [name for name, uses in names.items() if uses > 1] == []


@pytest.mark.parametrize("kind", CaveatKind, ids=lambda kind: kind.name)
def test_a_caveat_is_read_back_from_its_published_text(kind):
    caveats = (Caveat(CaveatKind.BTS), Caveat(kind, tuple(f"a {{b}} ({n})" for n in range(kind.value.count("{}")))))
    assert caveats_from_text(caveats_to_text(caveats)) == caveats
