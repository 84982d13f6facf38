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

<!-- Written by generate.py from gar_interfaces.VARIABLES. -->

These are the names that a host model passes to
[`set_value`](python.md#gar_component.SoilWaterComponent.set_value) and
[`get_value`](python.md#gar_component.SoilWaterComponent.get_value). `set_value` takes any suitable
units, and `get_value` returns those below. A unit of 1 marks a plain number.

"Per" says what each value belongs to: a whole soil column, a layer, a wetting front or a kind of
plant. With several columns, every variable has the column as its first axis.
"""
ROLES = {
    Role.INPUT: """## Inputs

An input keeps its value until it is set again. Rates start at zero and may not be negative. An
input that has not been set reads as NaN. The inputs that change a key of the
[case file](case-file.md) accept the same values as that key, and do not add or remove water.
""",
    Role.OUTPUT: """## Outputs

A flux is the depth of water that moved during the last `update`, and not a rate. Any output can be
added to the results of `run` with `output.variables`.
""",
}
STANDARD_NAMES = """## Standard names

The [Basic Model Interface](hosts.md#bmi) knows the variables by these CSDMS standard names.
"""


def variables_page() -> str:
    lines = [INTRO]
    for role, intro in ROLES.items():
        lines += [intro, "| Name | Per | Units | Meaning |", "|---|---|---|---|"]
        lines += [
            f"| `{entry.name}` | {entry.per.value} | {entry.units} | {entry.doc} |"
            for entry in VARIABLES.values()
            if role in entry.role
        ]
        lines.append("")
    lines += [STANDARD_NAMES, "| Name | Standard name |", "|---|---|"]
    named = [entry for entry in VARIABLES.values() if entry.standard_name]
    lines += [f"| `{entry.name}` | `{entry.standard_name}` |" for entry in named]
    return "\n".join([*lines, ""])


OPTIONS_INTRO = """## Options

Each scheme reads its own table, such as `[options.richards]`.
[The other schemes](schemes.md) has the equations, and [Symbols](method.md#symbols) their letters.
"""


def option_lines() -> list[str]:
    takers = collections.defaultdict(list)
    for name, scheme in available_schemes().items():
        if scheme.__module__.startswith("gar_component."):
            for option in options_of(name):
                takers[option].append(f"`{name}`")
    lines = [OPTIONS_INTRO, "| Scheme | Option | Default | Meaning |", "|---|---|---|---|"]
    for option, names in sorted(takers.items(), key=lambda item: item[1]):
        default = "" if option.default is None else f"`{json.dumps(option.default)}`"
        others = "".join(f'; or `"{other}"`' for other in option.choices if other != option.default)
        lines.append(f"| {', '.join(names)} | `{option.name}` | {default}{others} | {option.doc} |")
    return lines


CASE_INTRO = """# Case file

<!-- Written by generate.py from gar_component.config, the schemes' options and limits.py. -->

A case describes a site: its soil, plants, boundaries and weather. It is a TOML file, and `gar init`
writes one to start from. Only `[[layers]]` and `[initial]` are required. In Python, a case may also
be a dict with the same content, or be built from the classes of `gar_component.config`.

- A value with units is text, such as `"0.45 cm/h"`.
- A pressure head is a length or a pressure, such as `"-3 m"` or `"-30 kPa"`. It is negative in
  unsaturated soil.
- A path is relative to the case file.
- An unknown key is an error.
- The file is UTF-8 or UTF-16, and may have a byte-order mark or Windows line ends.
"""

SOILS, BOUNDARIES = "[Soils](soils.md)", "[Boundaries](soils.md#boundaries)"
PLANTS, COVERS = "[Plants](plants.md)", "[Canopy and litter](plants.md#canopy-and-litter)"
TABLES = {
    # the heading, and the page that explains it
    config.Case: ("Top level", None),
    config.Layer: ("`[[layers]]`", SOILS),
    config.Initial: ("`[initial]`", None),
    config.Bounds: ("`[bounds]`", "[Bounds](soils.md#bounds)"),
    config.Surface: ("`[surface]`", BOUNDARIES),
    config.Bottom: ("`[bottom]`", BOUNDARIES),
    config.Roots: ("`[roots]`", PLANTS),
    config.Plant: ("`[[plants]]`", PLANTS),
    config.Canopy: ("`[canopy]`", COVERS),
    config.Litter: ("`[litter]`", COVERS),
    config.Seal: ("`[seal]`", "[Runoff and cover](runoff.md)"),
    config.Irrigation: ("`[irrigation]`", "[Irrigation](plants.md#irrigation)"),
    config.Event: ("An irrigation event", None),
    config.Forcing: ("`[forcing]`", "[Weather](weather.md)"),
    config.Series: ("A series", None),
    config.Evapotranspiration: (
        "`[evapotranspiration]`",
        "[Potential ET](weather.md#potential-et)",
    ),
    config.Season: ("`[season]`", "[Seasons](plants.md#seasons)"),
    config.Storms: ("`[storms]`", "[Daily rain](weather.md#daily-rain)"),
    config.Snow: ("`[snow]`", "[Snow](weather.md#snow)"),
    config.Output: ("`[output]`", "[Results](commands.md#results)"),
    config.Bmi: ("`[bmi]`", "[BMI](hosts.md#bmi)"),
}

LIMITS_INTRO = """## Limits

Input beyond these sizes is refused before any work is done on it. A profile is at most 100 m deep.
A compressed file or a workbook counts at its unpacked size. On a [grid](grids.md), the limits on
columns apply to each chunk. The rows of output are the intervals, or for NetCDF and Zarr, the
intervals times the columns.
"""


def case_page() -> str:
    lines = [CASE_INTRO]
    for section, (heading, page) in TABLES.items():
        summary = " ".join(section.__doc__.split())
        lines += [f"## {heading}", "", f"{summary}{f' See {page}.' if page else ''}", ""]
        lines += ["| Key | Default | Meaning |", "|---|---|---|"]
        for key, meaning in key_docs(section).items():
            default = attrs.fields_dict(section)[key].default
            shown = "required" if default is attrs.NOTHING else f"`{json.dumps(default)}`"
            lines.append(f"| `{key}` | {'' if default is None else shown} | {meaning} |")
        lines.append("")
    lines += [*option_lines(), "", LIMITS_INTRO, "| Number of | At most |", "|---|---|"]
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
