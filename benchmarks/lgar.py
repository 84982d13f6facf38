"""LGAR-C on a `Year`, at its fastest settings."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.years import Losses, Result, Year
from gar_component.soil.curves import head_at, parameters

_SETTINGS = {
    "verbosity": "none",
    "forcing_file": "forcing.csv",
    "soil_params_file": "soils.dat",
    "timestep": "300[sec]",
    "forcing_resolution": "3600[sec]",
    "adaptive_timestep": "true",
    "allow_flux_caching": "true",
    "use_closed_form_G": "true",
    "free_drainage_enabled": "true",
    "wilting_point_psi": "15000[cm]",
    "field_capacity_psi": "330[cm]",
    "giuh_ordinates": "1.0",
}


def run_lgar(executable: Path, year: Year) -> Result:
    """Time the standalone driver, which writes every hour, and read the totals that it prints."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_inputs(folder, year)
        start = time.perf_counter()
        done = subprocess.run(
            [executable.resolve(), "config.txt"],
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=300,
        )
        seconds = time.perf_counter() - start
        if done.returncode == 0 and not (folder / "data_variables.csv").exists():
            raise SystemExit(f"{executable} wrote no results; give a build with its output on.")

    def printed(label: str) -> float:
        found = re.search(rf"^{label}\s*=\s*(\S+)", done.stdout, re.MULTILINE)
        if found is None:
            raise SystemExit(
                f"{executable} failed on {year.name}:\n{(done.stdout + done.stderr)[-500:]}"
            )
        return float(found[1])

    totals = (
        printed(label) / 100 for label in ("Surface runoff", "Total AET", "Total percolation")
    )
    return Result(seconds, Losses(*totals))


def _write_inputs(folder: Path, year: Year) -> None:
    site = year.site
    soils = ["name theta_r theta_s alpha n ks"]
    for i, curve in enumerate(site.curves):
        p = {name: float(values[0]) for name, values in parameters(curve).items()}
        soils.append(
            f"soil{i} {p['theta_r']} {p['theta_s']} {p['alpha'] / 100} {p['n']} {p['ks'] * 3.6e5}"
        )
    (folder / "soils.dat").write_text("\n".join(soils) + "\n")

    demand = year.depths("potential_evaporation") + year.depths("potential_transpiration")
    rows = np.stack([np.arange(len(demand)), 1e3 * year.depths("precipitation"), 1e3 * demand], 1)
    np.savetxt(folder / "forcing.csv", rows, "%.8g", ",", header="hour,rain,pet", comments="")

    suction = -head_at(site.curves, site.initial_water_content)[0, 0]
    settings = _SETTINGS | {
        "layer_thickness": ",".join(f"{100 * t:g}" for t in site.thickness[0]) + "[cm]",
        "layer_soil_type": ",".join(str(i + 1) for i in range(site.layers)),
        "max_valid_soil_types": str(site.layers + 1),
        "initial_psi": f"{100 * suction:g}[cm]",
        "ponded_depth_max": f"{100 * site.max_ponding[0]:g}[cm]",
        "endtime": f"{len(demand)}[hr]",
    }
    (folder / "config.txt").write_text("".join(f"{k}={v}\n" for k, v in settings.items()))
