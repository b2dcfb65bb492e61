"""The manual's examples and links hold."""

import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import cozeb
from cozeb.case import Case
from cozeb.case.consistency import check_case
from cozeb.cli.main import app
from cozeb.fields.named import BUILDING_VARIABLES, FACADES
from cozeb.study.examples import example_names
from cozeb.study.load import load_study
from cozeb.study.results import RESULTS
from cozeb.study.schema import Study
from cozeb.study.system import SYSTEM_VARIABLES

ROOT = Path(__file__).resolve().parents[1]
REFERENCE = runpy.run_path(str(ROOT / "docs" / "reference.py"))
PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def blocks(language, text):
    return [body for kind, body in re.findall(r"(?s)```(\w*)\n(.*?)```", text) if kind == language]


STUDIES = [
    body for text in PAGES.values() for body in blocks("yaml", text) if "format_version" in body
]
RELEASED = sorted((ROOT / "tests" / "specimens").glob("python-example-*.txt"))
PYTHON_EXAMPLES = {
    blocks("python", PAGES[ROOT / "docs" / "python.md"])[0]: "today's",
    **{path.read_text("utf-8"): path.stem for path in RELEASED},
}
"""By their text, so that one that has not changed since a release runs once."""
COMMANDS = [
    line
    for text in PAGES.values()
    for body in blocks("", text)
    for line in body.splitlines()
    if line.startswith("cozeb ")
]


def test_the_reference_is_that_of_the_schema():
    assert REFERENCE["page"]() == PAGES[ROOT / "docs" / "study.md"]


def test_the_reference_names_every_key_variable_and_result():
    spans = re.findall(r"`([^`\n]+)`", PAGES[ROOT / "docs" / "study.md"])
    named = {
        word.replace("FACADE", facade)
        for word in re.findall(r"\w+", " ".join(spans))
        for facade in FACADES
    }
    keys = {key for _, section in REFERENCE["walk"](Study) for key in section.model_fields}
    assert {*keys, *BUILDING_VARIABLES, *SYSTEM_VARIABLES, *RESULTS} <= named


@pytest.mark.parametrize("text", STUDIES, ids=range(len(STUDIES)))
def test_a_study_in_the_manual_is_valid(text, tmp_path):
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    case = Case(load_study(tmp_path))
    check_case(case)
    assert not case.warnings


@pytest.mark.parametrize("name", example_names())
def test_an_example_fits_its_building_and_is_in_the_manual(name):
    case = Case(load_study(name))
    check_case(case)
    assert not case.warnings
    assert f"`{name}`" in PAGES[ROOT / "docs" / "commands.md"]


@pytest.mark.parametrize("line", COMMANDS)
def test_a_command_in_the_manual_has_those_options(line):
    _, name, *words = shlex.split(re.sub(r"[][()|]", " ", line), comments=True)
    known = {flag for one in typer.main.get_command(app).commands[name].params for flag in one.opts}
    assert {word for word in words if word.startswith("--")} <= known


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve()
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", PAGES[path])
            words = (re.sub(r"[^\w -]", "", heading.lower()) for heading in headings)
            assert anchor in [text.replace(" ", "-") for text in words]


def test_every_public_name_is_in_the_manual():
    text = PAGES[ROOT / "docs" / "python.md"]
    assert [name for name in cozeb.__all__ if f"`{name}" not in text] == ["__version__"]
    assert all(getattr(cozeb, name) for name in cozeb.__all__)


@pytest.mark.slow
@pytest.mark.parametrize("example", PYTHON_EXAMPLES, ids=PYTHON_EXAMPLES.values())
def test_the_python_example_runs_unchanged(example, tmp_path):
    program = [sys.executable, "-c", example]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    data = cozeb.load_results(tmp_path / "my-study" / "results").data
    shown = data["designs"][
        data["recommended"] if "results.objective" in example else "coordinated"
    ]
    assert float(done.stdout.splitlines()[0]) == shown["verified"]["objective"]
    assert "cooling_kwh_sd" in done.stdout
