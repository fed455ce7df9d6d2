"""Wording that the pages share. Users' text stays text in it."""

import re

# Links, emoji and arrows are found after escapes are undone, so an invisible joiner must break them up.
FOUND_LATER = re.compile(r":(?=//|[\w/+-]+:)|www(?=\.)|@|[<>-](?=[->=])", re.IGNORECASE)
PUNCTUATION = re.compile(r"[\\`*_{}\[\]<>#+!|~$&:=^]|^-|(?<=^\d)[.)]|(?<=^\d\d)[.)]")


def escape(text: object) -> str:
    """For wherever Streamlit renders Markdown: messages, captions, labels, metrics, help, radio options."""
    line = " ".join(str(text).split())
    return PUNCTUATION.sub(r"\\\g<0>", FOUND_LATER.sub("\\g<0>\u2060", line))


def multiple_of_auto(factor: float) -> str:
    return "auto" if factor == 1 else f"auto × {factor:.3g}" if factor > 1 else f"auto ÷ {1 / factor:.3g}"
