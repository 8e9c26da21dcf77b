"""The docs' examples run, and what the docs list is what the code has."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
from itertools import pairwise
from pathlib import Path

import pytest

from aircap.capacity.airfields.keys import AirfieldKeys
from aircap.capacity.corrections import CorrectionFile
from aircap.dictionary import data_dictionary
from aircap.home.settings import Settings
from aircap.plans.scenarios.extension_keys import ExtensionKeys
from aircap.plans.scenarios.keys import ScenarioKeys

from homes import AIRCAP, ROOT, TestHome

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"


def blocks(page):
    """Each fenced block's language, the file name after it if any, and its text."""
    return re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```console" in page.read_text(encoding="utf-8") and page != TUTORIAL]
)
def test_worked_examples_print_what_the_page_shows(page, demo, tmp_path, monkeypatch):
    home = demo.copy(tmp_path / "home")
    monkeypatch.chdir(home.root)
    for language, name, text in blocks(page):
        if name:
            home.write(name, text)
        for command, shown in re.findall(
            r"(?ms)^\$ aircap (.*?)\n(.*?)(?=^\$|\Z)", text if language == "console" else ""
        ):
            printed = home.aircap(*shlex.split(command)).stdout
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.xdist_group("tutorial")
def test_the_tutorial_runs_in_a_shell_as_it_is_written(demo, tmp_path):
    for name in ("inputs", "scenarios"):
        shutil.copytree(demo.root / name, tmp_path / "demo" / name)
    folder, environment = tmp_path, os.environ | {"PATH": f"{Path(AIRCAP).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, name, text in blocks(TUTORIAL):
        if name:
            TestHome(folder).write(name, text)
        for command, shown in re.findall(r"(?ms)^\$ (.*?)\n(.*?)(?=^\$|\Z)", text if language == "console" else ""):
            printed = subprocess.check_output(command, shell=True, cwd=folder, env=environment, text=True)
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
            folder = folder / command.removeprefix("cd ") if command.startswith("cd ") else folder
    assert "what if: third-runway" in (folder / "profile.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if "```pycon" in page.read_text(encoding="utf-8")])
def test_python_examples_give_what_the_page_shows(page, demo, monkeypatch):
    monkeypatch.chdir(demo.root.parent)
    text = "".join(text for language, _, text in blocks(page) if language == "pycon")
    example = doctest.DocTestParser().get_doctest(text.replace('"demo', f'"{demo.root.name}'), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


def test_sql_examples_give_what_the_page_shows(demo):
    examples = [pair for page in PAGES for pair in pairwise([*blocks(page), ("", "", "")]) if pair[0][0] == "sql"]
    assert len(examples) > 5
    for (_, _, query), (language, _, shown) in examples:
        assert (language, demo.aircap("sql", query).stdout) == ("text", shown)


def test_an_example_leaves_out_whole_lines_only_and_so_hides_no_number():
    shown = [text for page in PAGES for language, _, text in blocks(page) if language in ("console", "pycon")]
    assert [line for text in shown for line in text.splitlines() if "..." in line and line != "..."] == []


def test_the_data_dictionary_is_current():
    assert (ROOT / "docs/tables.md").read_text(encoding="utf-8") == data_dictionary(), "run `make docs`"


def keys_of(model):
    schema = model.model_json_schema()
    return {key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", ())}


@pytest.mark.parametrize("model", [Settings, ScenarioKeys, ExtensionKeys, CorrectionFile, AirfieldKeys])
def test_every_key_is_documented(model):
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES if page.name != "tables.md")
    assert {key for key in keys_of(model) if not re.search(rf"[`\[.]{key}[`\]. ]", text)} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
