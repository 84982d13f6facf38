"""Writes variables.md from the variable table and the schemes' options."""

import collections
import json
from pathlib import Path

from gar_component.registry import available_schemes, options_of
from gar_interfaces import VARIABLES, Role

INTRO = """# Variables

<!-- Written by variables.py from gar_interfaces.VARIABLES and the schemes' options. -->

`set_value` takes any units of the right dimension, and `get_value` returns the units below. Rates
hold until they are set again, and may not be negative. An input that is unset reads as NaN.
"""


def render() -> str:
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


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(render(), encoding="utf-8")
