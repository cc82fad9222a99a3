"""Tables for a notebook."""

import html
from collections.abc import Mapping


def table(heading: str, rows: Mapping[str, object]) -> str:
    left = 'style="text-align: left"'
    body = "".join(
        f"<tr><th {left}>{html.escape(name)}</th><td {left}>{html.escape(str(value))}</td></tr>"
        for name, value in rows.items()
        if value != ""
    )
    return f"<p><b>{html.escape(heading)}</b></p><table>{body}</table>"


def listed(names: list[str], most: int = 12) -> str:
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
