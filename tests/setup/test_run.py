"""run.py's set-up, in a scratch project whose one requirement is a local wheel."""

import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import run
from support import ROOT

# Stand-ins for what `run.py test` and `run.py lint` run.
PROGRAM = "import sys; print('ran', *sys.argv[1:]); exit('fail' in sys.argv)"
PARTS = {"test": ["pytest"], "lint": ["ruff", "mypy"]}


@pytest.fixture
def project(tmp_path):
    root = tmp_path / "Sim [2026] my%20course"
    (root / "requirements").mkdir(parents=True)
    shutil.copy(ROOT / "run.py", root)
    for name in ["constraints.txt", "pyproject.toml"]:
        (root / name).touch()
    for part in run.EVERYTHING:
        wheels = "".join(f"./{n}-0-py3-none-any.whl\n" for n in PARTS.get(part, []))
        (root / "requirements" / f"{part}.txt").write_text(f"--no-index\n{wheels}")
    return root


def add_wheel(root, name="pytest"):
    with zipfile.ZipFile(root / f"{name}-0-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", PROGRAM)
        for file, text in {
            "METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 0\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
            "RECORD": f"{name}.py,,\n",
        }.items():
            wheel.writestr(f"{name}-0.dist-info/{file}", text)


def task(root, *args):
    result = subprocess.run(
        [sys.executable, str(root / "run.py"), *args],
        cwd=root.parent,
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in result.stderr
    return result.returncode, result.stdout + result.stderr


@pytest.mark.slow
def test_set_up_says_why_it_failed_and_mends_each_kind_of_damage(project):
    status, said = task(project, "test")
    assert status == 1
    assert "pip could not install" in said
    assert "pytest-0-py3-none-any.whl" in said

    add_wheel(project)
    status, said = task(project, "test", "-k", "lcg")
    assert status == 0
    assert "did not finish" in said
    assert said.count("ran --numprocesses=auto -k lcg") == 1
    # Nothing is installed twice.
    assert task(project, "test") == (0, "ran --numprocesses=auto\n")
    assert task(project, "test", "fail")[0] == 1

    venv = project / ".venv"
    module = next(venv.rglob("site-packages/pytest.py"))
    module.write_text("half writ")  # as an interrupted install leaves things
    (venv / "course-installed.json").unlink()
    (venv / "course-installing").touch()
    assert task(project, "test")[0] == 0

    module.unlink()  # a package has been uninstalled
    shutil.rmtree(module.with_name("pytest-0.dist-info"))
    assert task(project, "test")[0] == 0

    (venv / run.PYTHON.relative_to(run.VENV)).unlink()  # its Python has gone
    status, said = task(project, "test")
    assert (status, "Making a virtual environment" in said) == (0, True)

    (project / "constraints.txt").write_text("# changed\n")
    assert "Installing requirements/" in task(project, "test")[1]


@pytest.mark.slow
def test_tasks_add_what_they_need_to_a_users_own_environment_without_pip(project):
    venv = project / ".venv"
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", venv], check=True)
    (venv / "notes.txt").write_text("mine")
    add_wheel(project)
    assert task(project, "test")[0] == 0  # though lint's wheels do not exist

    assert task(project, "lint")[0] == 1  # and that failure costs `test` nothing
    assert task(project, "test") == (0, "ran --numprocesses=auto\n")

    for name in PARTS["lint"]:
        add_wheel(project, name)
    assert task(project, "lint")[0] == 0
    assert task(project, "lint") == (0, "ran check\nran format --check\nran\n")
    assert (venv / "notes.txt").read_text() == "mine"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no lock.")
def test_a_second_command_waits_for_the_first_ones_set_up(project, monkeypatch):
    monkeypatch.setattr(run, "__file__", str(project / "run.py"))
    (project / ".venv").touch()  # so that the set-up ends at once, when it begins
    with run.turn_to_install():
        command = [sys.executable, project / "run.py", "test"]
        second = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        assert "Waiting" in second.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            second.wait(0.5)
    assert "not a virtual environment" in second.communicate(timeout=60)[0]


def test_reading_installs_no_tool_and_requirements_txt_installs_every_part():
    def named(parts):
        files = [ROOT / "requirements" / f"{part}.txt" for part in parts]
        return set(re.findall(r"(?m)^(\S+)==", "".join(map(Path.read_text, files))))

    tools = {"playwright", "distributed", "mypy", "jupyterlab"}
    assert tools <= named(run.EVERYTHING)
    assert not tools & named(run.READING)
    listed = re.findall(r"(?m)^-r (.+)", (ROOT / "requirements.txt").read_text())
    assert {ROOT / name for name in listed} == set(ROOT.glob("requirements/*"))
    assert {Path(name).stem for name in listed} == set(run.EVERYTHING)


@pytest.mark.parametrize("name", ["notes.txt", "pyvenv.cfg"])
def test_a_folder_or_a_broken_environment_of_the_users_is_left_alone(project, name):
    notes = project / ".venv" / name
    notes.parent.mkdir()
    notes.write_text("mine")
    status, said = task(project, "test")
    assert (status, notes.read_text()) == (1, "mine")
    assert "not a virtual environment" in said


def test_an_unknown_task_lists_the_tasks_before_any_set_up(project):
    status, said = task(project, "bild")
    assert status == 2
    assert "build" in said
    assert not (project / ".venv").exists()


def test_an_old_python_is_told_so(monkeypatch, capsys):
    monkeypatch.setattr(sys, "version_info", (3, 10, 9))
    assert run.main([]) == 1
    assert "needs Python 3.11 or newer" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("behind", "cause", "other"),
    [(0, "no network", "newer than"), (1, "newer than", "no network")],
)
def test_a_failed_install_blames_python_only_if_it_is_newer_than_the_pins(
    monkeypatch, behind, cause, other
):
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    monkeypatch.setattr(run, "NEWEST_PYTHON", (3, sys.version_info.minor - behind))
    assert cause in run.install_advice()
    assert other not in run.install_advice()


@pytest.fixture
def opened(monkeypatch, tmp_path):
    """Skip the set-up and the build, and record what the browser is asked to open."""
    addresses = []
    monkeypatch.setattr(run, "set_up", lambda parts: None)
    monkeypatch.setattr(run, "python", lambda *args, **options: None)
    monkeypatch.setattr(run, "FIRST_PAGE", tmp_path / "index.html")
    monkeypatch.setattr(run.webbrowser, "open", addresses.append)
    monkeypatch.setenv("DISPLAY", ":0")
    return addresses


def test_only_the_bare_command_opens_the_book(opened, capsys):
    run.FIRST_PAGE.touch()
    assert (run.main(["build"]), opened) == (0, [])
    assert (run.main([]), opened) == (0, [run.FIRST_PAGE.as_uri()])
    assert capsys.readouterr().out.endswith("python run.py lab\n")


def test_a_build_that_writes_no_page_has_failed(opened, capsys):
    assert run.main(["build"]) == 1
    assert "without writing" in capsys.readouterr().err
