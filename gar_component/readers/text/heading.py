"""The name, the depth and the unit in a heading, of weather and of observations alike."""

import functools
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import NamedTuple

# A station or a channel in front, a logger's serial numbers, and how a day's value was made.
REMARK = re.compile(
    r"^[^()]+ \(\d+\) (?=.*\()|^Ch: ?\d+ - | ?\([^()]*S/N:.*| (Start of Day|Mean of \w+) Values"
)
_DEPTH = re.compile(
    r"(?:\bat |@ ?)?-?(?<![\d.])(\d+\.?\d*)(?:(?:[-–_ ]|[_ ]?to[_ ]?)(\d+\.?\d*))?"
    r"[_ ]?(cm|mm|m|in)(?:ch|ches)?(?![a-z]|[-^]*\d)(?:[_ ](?:avg|mean|depth)(?![a-z]))?",
    re.IGNORECASE,
)
_PER_METRE = {"mm": 1000.0, "cm": 100.0, "m": 1.0, "in": 1 / 0.0254}


class Parts(NamedTuple):
    """What a heading names, if that is known, and the words that stand for its unit."""

    name: str | None = None
    units: str = ""
    where: str = "end"  # or "front", or "brackets", for which a comma will do


@functools.lru_cache(maxsize=1024)
def bare_name(heading: str) -> str:
    """A heading's letters and digits in lower case, without accents or a unit in brackets."""
    name = re.split(r"(?<=.)[(\[]", unicodedata.normalize("NFKD", heading).casefold())[0]
    return "".join(filter(str.isalnum, name))


def split_heading(
    heading: str, names: Mapping[str, str], is_unit: Callable[[str], object]
) -> Parts:
    """The longest of the bare `names` that leaves only a unit, or brackets, beside it."""
    text, splits = REMARK.sub("", heading[:200]).replace("%", " % ").strip(), []
    for gap in re.finditer(r"(?<=.)(?:[\s_,(\[-]+|$)", text):
        name, units = names.get(bare_name(text[: gap.start()])), text[gap.end() :].strip(")] ")
        if re.search(r"[,(\[]", gap[0]):
            splits.append(Parts(name, units, "brackets"))
            break
        if "%" not in text[: gap.start()] and (not units or is_unit(units)):
            splits.append(Parts(name, units))
    else:
        units, _, rest = text.partition(" ")
        if bare_name(rest) in names and is_unit(units):
            splits.insert(0, Parts(names[bare_name(rest)], units, "front"))
    return next((parts for parts in splits[::-1] if parts.name), splits[0] if splits else Parts())


def split_depths(heading: str) -> tuple[list[float], str]:
    """No depth [m], one, or the two of a band; and the rest. A logger's label may hold them."""
    found = _DEPTH.search(heading := heading[:200])
    if found is None:
        return [], heading
    depths = [float(text) / _PER_METRE[found[3].lower()] for text in found.group(1, 2) if text]
    return depths, f"{heading[: found.start()]} {heading[found.end() :]}"
