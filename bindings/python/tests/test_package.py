"""What the wheel installs beside the module, and the examples of the manual."""

import doctest
import re
import shutil
import subprocess
import sysconfig
from importlib import metadata, resources
from pathlib import Path

import nbclient
import nbformat

import qsplit

ROOT = Path(__file__).parents[3]
PAGES = ["docs/python.md", "docs/words.md", "docs/dqbf.md"]
COMMAND = shutil.which("qsplit", path=sysconfig.get_path("scripts"))


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False)


def blocks(page):
    return re.findall(r"```(?:python|pycon)\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)


def test_the_wheel_is_typed_abi3_and_of_one_version():
    assert resources.files("qsplit").joinpath("py.typed").is_file()
    assert "-abi3-" in metadata.distribution("qsplit").read_text("WHEEL")
    assert qsplit.__version__ == metadata.version("qsplit")
    assert run(COMMAND, "--version").stdout.split() == ["qsplit", qsplit.__version__]


def test_the_command_is_native_and_finds_itself(tmp_path):
    assert not Path(COMMAND).read_bytes().startswith(b"#!")
    file = ROOT / "qdimacs/nim.qdimacs"
    assert qsplit.read(file).solve().value is True
    assert run(COMMAND, file).returncode == 10
    assert run(COMMAND, "compare", file).stdout.count("true") == 3
    assert run(COMMAND, "links", tmp_path).returncode == 0
    assert run(tmp_path / "depqbf", file).stdout == "SAT\n"


def test_the_examples_print_what_they_say(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in [*("\n".join(blocks(page)) for page in PAGES), qsplit.__doc__]:
        examples = doctest.DocTestParser().get_doctest(text, {}, "examples", None, None)
        failed, attempted = doctest.DocTestRunner().run(examples)
        assert (failed, attempted > 0) == (0, True)


def test_the_readme_prints_what_it_says(capsys):
    [example] = blocks("README.md")
    exec(example, {})
    assert example.endswith(f"# {capsys.readouterr().out}")


def test_the_notebook_runs_and_shows_mathematics_and_pictures(tmp_path):
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    kinds = {kind for output in outputs for kind in output.get("data", {})}
    assert {"text/latex", "image/svg+xml", "text/html"} <= kinds
