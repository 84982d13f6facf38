"""Numba's own switches, and its cache."""

import errno
import os
import subprocess
import sys

import numba
import pytest

from gar_component.support.compiling import entry_kernel


def test_without_the_compiler_the_error_names_the_switch(tmp_path):
    script = "from gar_component.cli import script; raise SystemExit(script())"
    settings = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-c", script, "demo"]
    done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("error: NUMBA_DISABLE_JIT is set")
    assert not list(tmp_path.iterdir())


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """It gives the same kernel anew each time, as another process would meet it."""
    (source := tmp_path / "doubling.py").write_text("def double(x):\n    return 2 * x\n")
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def new_kernel():
        scope = {"__name__": "os"}  # numba must be able to import it
        exec(compile(source.read_text(), source, "exec"), scope)
        return entry_kernel(scope["double"])

    return new_kernel


@pytest.mark.parametrize(
    ("ending", "damage"),
    [
        ("nbi", lambda data: b""),
        ("nbc", lambda data: data[:100]),
        ("nbc", lambda data: data[:200] + bytes(600) + data[800:]),
    ],
)
def test_a_damaged_cache_is_compiled_again_once(tmp_path, new_kernel, ending, damage):
    new_kernel()(1)
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    for hits in (0, 1):
        double = new_kernel()
        assert (double(21), len(double.stats.cache_hits)) == (42, hits)


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, new_kernel, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "_save_data", full)
    assert new_kernel()(21) == 42
    assert not list(tmp_path.rglob("*.nb?"))
