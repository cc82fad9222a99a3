"""Plots in one call, with Matplotlib."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._arguments import whole
from ._bands import bands, complete
from ._errors import Error, optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import Result


def _axes(ax: Axes | None) -> Axes:
    axes: Axes = ax or optional("matplotlib.pyplot").subplots(layout="constrained")[1]
    return axes


def _label(result: Result, name: str) -> str:
    meaning, unit = name.rpartition("/")[2].replace("_", " "), result.unit(name)
    return meaning if unit == "1" else f"{meaning} ({unit})"


def plot_vectors(
    result: Result, names: list[str], dates: bool, ax: Axes | None, style: dict[str, Any]
) -> Axes:
    vectors, ax = {name: result._vector(name) for name in names}, _axes(ax)
    for name, values in vectors.items():
        steps = "steps-pre" if result._is_held(name) else "default"
        line: dict[str, Any] = {"label": name, "drawstyle": steps, **style}
        ax.plot(result.dates if dates else result.time, values, **line)
    labels = dict.fromkeys(_label(result, result._path(name)) for name in names)
    ax.set(xlabel="date" if dates else _label(result, "time"), ylabel=", ".join(labels))
    ax.legend()
    return ax


def plot_layer(
    result: Result, quantity: str, layer: int, state: int, ax: Axes | None, style: dict[str, Any]
) -> Axes:
    values = result.to_grid(result.cells(quantity, state))
    nz, ny, nx = values.shape
    shown, ax = values[whole("layer", layer, most=nz) - 1], _axes(ax)
    extent = (0.5, nx + 0.5, ny + 0.5, 0.5)
    aspect = "equal" if max(nx / ny, ny / nx) < 8 else "auto"
    drawing: dict[str, Any] = {"extent": extent, "aspect": aspect, **style}
    ax.figure.colorbar(ax.imshow(shown, **drawing), ax=ax, label=_label(result, quantity))
    moment = f"{result.unit('cells/time')} {result.state_times[state]:g}"
    ax.set(xlabel="i", ylabel="j", title=f"Layer {layer}, {moment}")
    ax.locator_params(integer=True)
    return ax


def plot_bands(
    results: Iterable[Result | Error], name: str, ax: Axes | None = None, **style: Any
) -> Axes:
    """Draws an ensemble's vector as its P50, within a band from P90 to P10; see `bands`.

    `style` goes to Matplotlib, for the line.
    """
    members = complete(results)
    first = max(members, key=lambda each: each.time.max(initial=0))
    found, ax = bands(members, name, first.time), _axes(ax)
    is_held, label = first._is_held(name), style.pop("label", name)
    style = {"drawstyle": "steps-pre" if is_held else "default", **style}
    (line,) = ax.plot(found.time, found.p50, label=f"{label}, P50", **style)
    ax.fill_between(
        found.time,
        found.p90,
        found.p10,
        step="pre" if is_held else None,
        color=line.get_color(),
        alpha=0.25,
        linewidth=0,
        label=f"{label}, P90 to P10",
    )
    ax.set(xlabel=_label(first, "time"), ylabel=_label(first, first._path(name)))
    ax.legend()
    return ax
