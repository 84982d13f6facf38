"""The tables and the pictures of docs/fluxes.md.

FOLDER has towers/ or basins/ or both, and may have the other two. Files have a row for each day,
with the date first, and a blank for what is missing.

  towers/
    sites.csv             name, latitude, elevation_m, land_cover (IGBP), sand_pct, clay_pct
    NAME.weather.csv.gz   weather that `gar init` can read, like rain (mm), tmin (degC), tmax (degC)
    NAME.measured.csv.gz  et_mm
  basins/
    sites.csv             the same, and baseflow_index
    NAME.weather.csv.gz   the same, for whole water years from 1 October
    NAME.measured.csv.gz  flow_mm
  stations/               as for `python -m validation.field`
  plots/
    walnut_gulch_plots.csv  plot, treatment, microsite (Canopy or Interspace), foliar_pct,
                            basal_pct, litter_pct, rock_pct
    walnut_gulch_runs.csv   plot, run, last10min_infiltration_mm_h
"""

import argparse
import warnings
from collections.abc import Sequence
from pathlib import Path

from validation.field import print_scores
from validation.fluxes import left_out, mechanisms, published
from validation.fluxes.drawing import draw_et, draw_yield
from validation.fluxes.scores import of_kind, print_means, score
from validation.fluxes.sites import Site, read_sites

_PICTURES = {"towers": (draw_et, "et.png"), "basins": (draw_yield, "yield.png")}


def report(sites: Sequence[Site], pictures: Path | None) -> None:
    runs = [(site, site.run()) for site in sites]
    scores = score(runs)
    for kind in scores.index.unique(0):
        print_scores(kind.capitalize(), own := of_kind(scores, kind))
        if pictures and kind in _PICTURES:
            draw, name = _PICTURES[kind]
            pictures.mkdir(parents=True, exist_ok=True)
            draw(pictures / name, [pair for pair in runs if pair[0].kind == kind], own)
    print_means({"gar": scores})


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m validation.fluxes",
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="the folder of the data")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--plot", type=Path, metavar="DOCS", help="draw et.png and yield.png in this folder")
    add("--off", action="store_true", help="switch off each mechanism in turn")
    add("--left-out", action="store_true", help="leave each site out of the tuning")
    add("--published", action="store_true", help="run the dryland checks")
    options = parser.parse_args(arguments)
    try:
        sites = read_sites(options.folder)
    except FileNotFoundError as error:
        parser.error(f"{error.filename} is missing; --help gives the layout.")
    if not sites:
        parser.error(f"{options.folder} has no sites; --help gives the layout.")
    with warnings.catch_warnings(action="ignore"):
        if options.off:
            mechanisms.report(sites)
        elif options.left_out:
            left_out.report(sites)
        elif options.published:
            published.report(sites, options.folder)
        else:
            report(sites, options.plot)


if __name__ == "__main__":
    main()
