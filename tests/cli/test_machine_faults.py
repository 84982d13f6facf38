"""A full disk, a signal and odd names each give one message, and leave the files as they were."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import case, start

from gar_component import InputError, save_case
from gar_component.cli.commands import main
from gar_component.support.files import whole_files

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.usefixtures("folder")


@contextlib.contextmanager
def full_disk(room):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("flags", ["--out r.csv", "--out r.nc", "--plot r.pdf"])
def test_a_full_disk_gives_one_message_and_keeps_the_earlier_file(capsys, flags):
    Path("w.csv").write_text(
        "time,rain_mm,potential_evaporation_mm\n2020-01-01,1,1\n2020-01-02,0,1"
    )
    save_case(case(forcing={"file": "w.csv"}), "case.toml")
    command = ["run", "case.toml", *flags.split()]
    assert main(command) == 0
    before, _ = files(), capsys.readouterr()
    with full_disk(200):
        status = main(command)
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith(f"error: cannot write {command[-1]} (") and "has room" in message
    assert (status, files()) == (1, before)


@pytest.mark.parametrize(
    "write", [lambda path: start().save(path), lambda path: save_case(case(), path)]
)
def test_a_full_disk_is_an_input_error_in_python(write):
    write("kept.toml")
    before = files()
    with pytest.raises(InputError, match=r"cannot write kept\.toml") as caught, full_disk(50):
        write("kept.toml")
    assert isinstance(caught.value, OSError) and files() == before


def test_a_store_that_is_half_replaced_is_put_back(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    (store := Path("r.zarr")).mkdir()
    (store / "zarr.json").write_text("earlier")
    before = files()
    monkeypatch.setattr(os, "replace", interrupt)
    with pytest.raises(KeyboardInterrupt), whole_files(store, stores=True) as drafts:
        (drafts[store] / "zarr.json").write_text("later")
    assert files() == before


def test_sigterm_leaves_no_draft():
    script = (
        "import signal, gar_component.cli as cli, gar_component.cli.init as init\n"
        "init.first_case = lambda *_, **__: signal.raise_signal(signal.SIGTERM)\n"
        "raise SystemExit(cli.script())"
    )
    done = subprocess.run([sys.executable, "-c", script, "init"], capture_output=True, text=True)
    assert (done.returncode, files()) == (128 + signal.SIGTERM, {})
    assert done.stderr == "Interrupted; no file was written.\n"


def test_control_characters_in_names_are_kept_and_never_printed(capsys):
    odd = "\x7f\n\x1b[2J"
    rows = "".join(f"2024-06-{day:02},1,3\n" for day in range(1, 9))
    Path(f"a{odd}.csv").write_text("date,rain_mm,pet_mm\n" + rows)
    assert main(["init", f"c{odd}.toml", "--weather", f"a{odd}.csv"]) == 0
    assert main(["run", f"c{odd}.toml", "--out", f"r{odd}.nc", "--plot", "r.svg"]) == 0
    assert main(["run", f"missing{odd}.toml"]) == 2
    printed = "".join(capsys.readouterr())
    assert Path(f"r{odd}.nc").exists() and f"c{odd}" not in Path("r.svg").read_text("utf-8")
    assert not any(f"{odd}.{ending}" in printed for ending in ("csv", "toml", "nc"))


@pytest.mark.parametrize("name", ["a\0.csv", "a\udcff.csv"])
def test_a_name_that_a_case_cannot_hold_is_refused(name):
    with pytest.raises(InputError, match=r"forcing\.file"):
        save_case(case(forcing={"file": name}), "case.toml")
    assert not files()
