"""`gar run` on a case with maps or gridded weather."""

import argparse
import contextlib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gar_component.cli.arguments import check_outputs, output_drafts
from gar_component.config import Case
from gar_component.config.load import weather_files
from gar_component.config.maps import maps_of, replace_maps
from gar_component.grid import run_grid
from gar_component.readers.gridded import open_file, open_map
from gar_component.study.dataset import SPIN_UP_LABELS, write_dataset
from gar_component.study.summary import TERMS
from gar_component.support.checks import located, printable, refuse, require

_DRAWN = {
    "precipitation": "Blues",
    "runoff": "Oranges",
    "evapotranspiration": "Greens",
    "drainage": "Purples",
}


def run_on_grid(options: argparse.Namespace, case: Case) -> None:
    """Write the results, and print the balance as a mean over the cells that ran."""
    folder, out, plot = options.case.parent, options.out, options.plot
    with located(options.case):
        opened = replace_maps(case, lambda field, given: open_map(given, folder, field))
        results = run_grid(opened, chunk=options.chunk)
    inputs = [folder / given["file"] for given in maps_of(case).values()]
    inputs += [options.case, *weather_files(case)]
    # Workers cannot share a NetCDF file safely: one that is lost leaves it locked.
    check_outputs(out, plot, inputs, (".zarr",) if options.scheduler else (".nc", ".zarr"))
    flat = results["storage"].ndim == 3
    require(flat or not plot, "--plot", str(plot), "remove it, as a map needs two dimensions")

    with _scheduler(options.scheduler), output_drafts(out, plot) as drafts, located(options.case):
        if out:
            with _threads_that_end():
                write_dataset(results, drafts[out])
            # Read back, so that nothing is run twice.
            chunks = results["water_content"].chunksizes
            with open_file(drafts[out]) as written:
                totals = _totals(written.chunk({d: c for d, c in chunks.items() if d != "depth"}))
        else:
            totals = _totals(results)
        if plot:
            title = f"{printable(options.case.stem)}: totals {_period(results)}"
            _draw(totals, title, drafts[plot])
        _print_balance(totals, f"Water balance of {case.scheme}, {_period(results)}")


def _scheduler(address: str | None) -> Any:
    if address is None:
        from tqdm.dask import TqdmCallback

        return TqdmCallback(unit=" tasks", delay=2.0, leave=False, disable=None)
    from distributed import Client

    try:
        connect: Any = Client
        return contextlib.closing(connect(address))
    except (OSError, ValueError):
        raise refuse(
            "--scheduler", address, "give the address of a running dask scheduler"
        ) from None


@contextlib.contextmanager
def _threads_that_end() -> Iterator[None]:
    """After an error, dask's own would go on writing while the draft is being removed."""
    import dask.config
    import dask.system

    pool = ThreadPoolExecutor(dask.config.get("num_workers", None) or dask.system.CPU_COUNT)
    try:
        with dask.config.set(pool=pool):
            yield
    except Exception:  # an interrupt does not wait, as SIGKILL may soon follow it
        pool.shutdown()
        raise
    finally:
        pool.shutdown(wait=False)


def _totals(results: xr.Dataset) -> xr.Dataset:
    summed = [name for name in TERMS if name in results]
    totals = results[summed].sum("time", skipna=False, keep_attrs=False)
    totals["balance_error"] = abs(results["balance_error"]).max("time", skipna=False)
    timeless = [
        name for name in ("filled_rows", "swapped_rows", *SPIN_UP_LABELS) if name in results
    ]
    return totals.assign({name: results[name] for name in timeless}).compute()


def _period(results: xr.Dataset) -> str:
    ends = results["time_bounds"].to_numpy().flat[[0, -1]]
    texts = np.datetime_as_string(ends, "auto") if ends.dtype.kind == "M" else map(str, ends)
    return " to ".join(text.removesuffix(" 00:00:00") for text in texts)


def _print_balance(totals: xr.Dataset, title: str) -> None:
    ran = totals["precipitation"].notnull()
    print(f"{title}, mean of {int(ran.sum()):,} cells; {int((~ran).sum()):,} are masked")
    for name in filter(totals.__contains__, TERMS):
        print(f"  {name.replace('_', ' '):<15}{float(totals[name].mean()):>z10.2f} mm")
    print(f"  {'balance error':<15}{float(totals['balance_error'].max()):>10.1e} mm at most")
    for name, done in (("filled_rows", "Filled"), ("swapped_rows", "Swapped temperatures in")):
        if (rows := totals.get(name)) is not None:
            print(f"{done} up to {rows.max():.0f} rows in {int((rows > 0).sum()):,} cells.")
    if "spin_up_years" in totals:
        years, unsettled = totals["spin_up_years"], int((totals["spin_up_settled"] == 0).sum())
        print(f"Spin-up took up to {years.max():.0f} years; {unsettled:,} cells had not settled.")


def _draw(totals: xr.Dataset, title: str, path: Path) -> None:
    from matplotlib.figure import Figure

    lost = totals["evaporation"] + totals["transpiration"] + totals.get("interception", 0.0)
    totals = totals.assign(evapotranspiration=lost)
    down, across = totals["runoff"].dims
    if str(down).lower() in ("x", "lon", "longitude"):
        down, across = across, down
    totals = totals.sortby([down, across]).transpose(down, across, ...)
    places = [
        totals[dim] if totals[dim].dtype.kind in "fiu" else np.arange(totals.sizes[dim])
        for dim in (across, down)
    ]
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    grid = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, (name, colours) in zip(grid.flat, _DRAWN.items(), strict=True):
        mesh = axes.pcolormesh(*places, totals[name], cmap=colours, rasterized=True)
        axes.set(title=name, facecolor="0.8")
        figure.colorbar(mesh, ax=axes, label="mm")
    figure.supxlabel(str(across), parse_math=False)
    figure.supylabel(str(down), parse_math=False)
    figure.suptitle(title, parse_math=False)
    figure.savefig(path, dpi=100)
