"""The package as users get it: installed outside the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from browsing import graphql, serving
from homes import ROOT, TestHome

pytestmark = pytest.mark.xdist_group("install")
UV = str(Path(sys.executable).with_name("uv"))
PLACES = {"aircap": "aircap", "assets": "aircap/assets", "pipelines": "aircap/pipelines", "sql": "aircap/sql"}


def run(*command, cwd=None):
    return subprocess.run(list(map(str, command)), cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree's sources, committed to a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in PLACES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Sources", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository):
    run(UV, "build", "--quiet", "--wheel", cwd=repository)
    return next((repository / "dist").glob("*.whl"))


def test_the_wheel_holds_every_source_file_under_one_import_name(repository, wheel):
    sources = (path.split("/", 1) for path in run("git", "ls-files", *PLACES, cwd=repository).splitlines())
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {f"{PLACES[top]}/{rest}" for top, rest in sources}


def test_an_install_from_git_is_the_same_as_the_wheel(repository, wheel, tmp_path):
    package = f"git+{repository.as_uri()}"
    run(UV, "pip", "install", "--quiet", "--python", sys.executable, "--no-deps", "--target", tmp_path, package)
    archive = zipfile.ZipFile(wheel)
    for name in archive.namelist():
        assert name.endswith("RECORD") or (tmp_path / name).read_bytes() == archive.read(name)


def test_an_installed_copy_runs_the_demo_and_the_ui(wheel, tmp_path):
    run(UV, "venv", "--quiet", "--python", sys.executable, tmp_path / "venv")
    run(UV, "pip", "install", "--quiet", "--python", tmp_path / "venv", wheel)
    aircap, home = tmp_path / "venv/bin/aircap", TestHome(tmp_path / "home")
    assert "Published" in run(aircap, "demo", cwd=home.root)
    with serving([aircap, "ui"], cwd=home.root) as url:
        [curves] = graphql(url, '{ assetNodes(assetKeys: [{path: ["curves"]}]) { partitionKeys } }')["assetNodes"]
    assert len(curves["partitionKeys"]) == home.one("SELECT count(DISTINCT group_id) FROM curves") == 9
