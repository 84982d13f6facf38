"""Writes the pages that come from the code: variables.md and case-file.md."""

import ast
import collections
import inspect
import itertools
import json
from pathlib import Path

import attrs

from gar_component import config
from gar_component.registry import available_schemes, options_of
from gar_component.support.limits import LIMITS
from gar_interfaces import VARIABLES, Role

INTRO = """# Variables

<!-- Written by generate.py from gar_interfaces.VARIABLES and the schemes' options. -->

`set_value` takes any units of the right dimension, and `get_value` returns the units below. Rates
hold until they are set again, and may not be negative. An input that is unset reads as NaN.
"""


def variables_page() -> str:
    lines = [INTRO]
    for title, role in (("Inputs", Role.INPUT), ("Outputs", Role.OUTPUT)):
        lines += [f"## {title}", "", "| Name | Per | Units | Meaning |", "|---|---|---|---|"]
        lines += [
            f"| `{entry.name}` | {entry.per.value} | {entry.units} | {entry.doc} |"
            for entry in VARIABLES.values()
            if role in entry.role
        ]
        lines.append("")
    lines += ["## Standard names", "", "The [BMI](bmi.md) uses these.", ""]
    lines += ["| Name | Standard name |", "|---|---|"]
    named = [entry for entry in VARIABLES.values() if entry.standard_name]
    lines += [f"| `{entry.name}` | `{entry.standard_name}` |" for entry in named]
    return "\n".join([*lines, "", *option_lines(), ""])


def option_lines() -> list[str]:
    takers = collections.defaultdict(list)
    for name, scheme in available_schemes().items():
        if scheme.__module__.startswith("gar_component."):
            for option in options_of(name):
                takers[option].append(f"`{name}`")
    lines = ["## Options", "", "A case gives these in `[options.SCHEME]`.", ""]
    lines += ["| Scheme | Option | Default | Meaning |", "|---|---|---|---|"]
    for option, names in sorted(takers.items(), key=lambda item: item[1]):
        default = "" if option.default is None else f"`{json.dumps(option.default)}`"
        others = "".join(f'; or `"{other}"`' for other in option.choices if other != option.default)
        lines.append(f"| {', '.join(names)} | `{option.name}` | {default}{others} | {option.doc} |")
    return lines


CASE_INTRO = """# Case file

<!-- Written by generate.py from gar_component.config and the limits. -->

A case is TOML, and `gar init` writes one to start from. Values with units are text, such as
`"0.45 cm/h"`. A head is a length or a pressure, negative in dry soil. Paths are relative to the
file, and an unknown key is an error. The file is UTF-8 or UTF-16, and may have a byte-order mark or
Windows line ends.

In Python, a case is the same content as a dict, or the classes of `gar_component.config`.
"""

TABLES = {
    # the heading, and the page that explains it
    config.Case: ("Top level", None),
    config.Layer: ("`[[layers]]`", "[Soils](soils.md)"),
    config.Initial: ("`[initial]`", None),
    config.Bounds: ("`[bounds]`", "[Bounds](soils.md#bounds)"),
    config.Surface: ("`[surface]`", "[Boundaries](soils.md#boundaries)"),
    config.Roots: ("`[roots]`", None),
    config.Plant: ("`[[plants]]`", "[Plants](plants.md)"),
    config.Canopy: ("`[canopy]`", "[Canopy and litter](plants.md#canopy-and-litter)"),
    config.Litter: ("`[litter]`", "[Canopy and litter](plants.md#canopy-and-litter)"),
    config.Irrigation: ("`[irrigation]`", "[Irrigation](irrigation.md)"),
    config.Event: ("An event", None),
    config.Bottom: ("`[bottom]`", "[Boundaries](soils.md#boundaries)"),
    config.Forcing: ("`[forcing]`", "[Weather files](weather.md)"),
    config.Series: ("A series", None),
    config.Evapotranspiration: ("`[evapotranspiration]`", "[Demand](demand.md)"),
    config.Season: ("`[season]`", "[Seasons](demand.md#seasons)"),
    config.Storms: ("`[storms]`", "[Daily rain](daily-rain.md)"),
    config.Snow: ("`[snow]`", "[Snow](demand.md#snow)"),
    config.Output: ("`[output]`", "[Results](commands.md#results)"),
    config.Bmi: ("`[bmi]`", "[BMI](bmi.md)"),
}

LIMITS_INTRO = """## Limits

Past these, the input is refused before any work on it. A profile is at most 100 m deep. A packed
file or a workbook counts as unpacked. On a [grid](grids.md), the limits on columns are those of one
chunk. Rows of output are intervals, or for NetCDF and Zarr, intervals × columns.
"""


def case_page() -> str:
    lines = [CASE_INTRO]
    for section, (heading, page) in TABLES.items():
        lines += [f"## {heading}", "", f"{section.__doc__}{f' See {page}.' if page else ''}", ""]
        lines += ["| Key | Default | Value |", "|---|---|---|"]
        for key, meaning in key_docs(section).items():
            default = attrs.fields_dict(section)[key].default
            shown = "required" if default is attrs.NOTHING else f"`{json.dumps(default)}`"
            lines.append(f"| `{key}` | {'' if default is None else shown} | {meaning} |")
        lines.append("")
    lines += [LIMITS_INTRO, "| Of | At most |", "|---|---|"]
    return "\n".join([*lines, *(f"| {what} | {most:,} |" for what, most in LIMITS.items()), ""])


def key_docs(section: type) -> dict[str, str]:
    """The docstring under each field."""
    body = ast.parse(inspect.getsource(section)).body[0].body
    return {
        field.target.id: " ".join(doc.value.value.split())
        for field, doc in itertools.pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(doc, ast.Expr)
    }


PAGES = {"variables.md": variables_page, "case-file.md": case_page}

if __name__ == "__main__":
    for name, render in PAGES.items():
        Path(__file__).with_name(name).write_text(render(), encoding="utf-8")
