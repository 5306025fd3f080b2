"""What a curve is of, and the headers that say that a column holds impact sound."""

import re
from typing import Literal

Quantity = Literal["R", "Ln", "ΔL"]

_PRIME = "['’′`´ʹ]"
_START = r"(?<![a-z0-9])"
_END = r"(?![a-z])"
# The first that matches counts. Each has what a refusal says of it.
_IMPACT_HEADERS = {
    "ΔL": (rf"[Δδ∆] ?l|{_START}(delta[ _]?l|dl){_END}|improvement|verbesserung|minderung", "an improvement"),
    "L'nT": (
        rf"{_START}l ?{_PRIME}?[ _,]?n[ _,]?t{_END}|standardi[sz]ed impact",
        "a field level, standardised to 0.5 s",
    ),
    "L'n": (rf"{_START}l ?{_PRIME}[ _,]?n{_END}|{_START}ln{_PRIME}|apparent.*impact", "a field level, with flanking"),
    "Ln": (rf"{_START}(l[ _,]?n|n?ispl){_END}|impact (sound )?(pressure )?level|trittschall", "an impact level"),
}
_RATING = re.compile(rf"{_START}(l ?{_PRIME}?[ _,]?nt?|[Δδ∆] ?l)[ _,]?w{_END}|{_START}iic{_END}")
_ADVICE = {
    "R": "it is not rated as R; for Ln use `rate --impact`",
    "Ln": "it is not taken for a laboratory's Ln",
    "ΔL": "it is not taken for an improvement",
}


def impact_quantity(header: str) -> str | None:
    """One of "Ln", "L'n", "L'nT" and "ΔL", or None. A rating that a header quotes, such as Ln,w, does not count."""
    words = _RATING.sub("", header.lower())
    return next((name for name, (pattern, _) in _IMPACT_HEADERS.items() if re.search(pattern, words)), None)


def refusal(header: str, wanted: Quantity) -> str | None:
    """Why a column with this header cannot be the quantity that is wanted; None if it may be."""
    found = impact_quantity(header)
    if found is None or found == wanted:
        return None
    return f"column {header!r} holds {found}, {_IMPACT_HEADERS[found][1]}, so {_ADVICE[wanted]}"
