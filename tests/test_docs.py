"""The manual's examples give what it says, and what it names exists."""

import doctest
import pkgutil
import re
import shlex
import shutil
from pathlib import Path

import pytest

import tmtp_desktop
from tmtp_desktop.cli import main
from tmtp_desktop.resources import EXAMPLES

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))}


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(name), re.DOTALL | re.MULTILINE)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize(
    "block",
    [block for name in PAGES for block in blocks(name, "console")],
    ids=lambda block: block.splitlines()[0],
)
def test_a_terminal_example_prints_what_is_shown(block, capsys):
    for example in re.split(r"^\$ tmtp ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)) in (0, 3)
        assert capsys.readouterr().out == shown


@pytest.mark.usefixtures("beside_the_examples")
def test_the_python_example_gives_what_is_shown():
    (block,) = blocks("cli.md", "pycon")
    example = doctest.DocTestParser().get_doctest(block, {}, "cli.md", None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))


def test_the_exported_names_are_the_documented_ones():
    assert f"import {', '.join(tmtp_desktop.__all__)}\n" in text_of("cli.md")


@pytest.mark.parametrize(
    ("name", "package"), [("method.md", "tmtp_desktop.solver"), ("architecture.md", "tmtp_desktop")]
)
def test_the_code_that_a_page_names_exists(name, package):
    dotted = re.findall(r"`((?!tmtp_desktop)[a-z_]+(?:\.\w+)+)`", text_of(name))
    assert len(dotted) > 10
    assert all(pkgutil.resolve_name(f"{package}.{each}") for each in dotted)


@pytest.mark.parametrize("name", PAGES)
def test_every_link_leads_to_a_file_and_a_heading(name):
    for target, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(name)):
        path = PAGES[name].parent / (target or name)
        assert path.exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [
                re.sub(r"[^\w -]", "", each).replace(" ", "-").lower() for each in titles
            ]


def test_the_readme_lists_every_page():
    assert {*re.findall(r"\(docs/(\w+\.md)\)", text_of("README.md")), "README.md"} == set(PAGES)
