"""The map of the clusters, drawn by Matplotlib."""

from pathlib import Path
from typing import IO, Any

import numpy as np

from cluprop.report.clusters import Clusters
from cluprop.report.layout import LAID_OUT, densest, has_own_axes, place_rows
from cluprop.report.rows import shortened
from cluprop.runtime.extras import import_extra

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_FIGURE: dict[str, Any] = {"figsize": (9, 5.5), "layout": "constrained"}
_DRAWN = 20_000  # rows at most, where they need no layout
_VECTOR_DOTS = 5000  # more dots than this become an image inside an SVG or PDF file
_INK, _DOT_AREAS = 20_000, (3, 30)  # in square points: of all dots together, and the bounds for one
_LEGEND_DOT_AREA = 40
_PALETTE = [at for at in [*range(0, 20, 2), *range(1, 20, 2)] if at not in (14, 15)]  # tab20, less its greys
_NUMBERED = 40  # the largest clusters have their number on the map
_NAME_CHARACTERS = 36
_REGULAR_WEIGHT = 400  # of a font that is neither light nor bold
_LAYOUT_CAPTION = "t-SNE of the neighbour graph: near rows are alike; larger distances mean little"


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"cannot draw {path}: end its name in .png, .svg or .pdf")
    import_extra("matplotlib", "plot")


def write_plot(stream: IO[bytes], path: Path, clusters: Clusters) -> None:
    """In the format of the path's suffix. This needs no screen."""
    from matplotlib.figure import Figure

    figure = Figure(**_FIGURE)
    draw_map(clusters, figure.subplots())
    figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)


def draw_map(clusters: Clusters, axes: Any = None) -> Any:
    """Scatter the rows, or a fixed sample of them, on these axes or a new figure's. Returns the axes."""
    matplotlib = import_extra("matplotlib", "plot")
    if axes is None:
        axes = import_extra("matplotlib.pyplot", "plot").subplots(**_FIGURE)[1]
    most = _DRAWN if has_own_axes(clusters.rows) else LAID_OUT
    drawn = np.sort(np.random.default_rng(0).permutation(len(clusters.labels))[:most])
    places, axis_names = place_rows(clusters.rows, drawn)
    by_size = sorted(zip(clusters.numbers, clusters.names, strict=True), key=lambda c: -clusters.sizes[c[0]])
    listed = dict(by_size[: len(_PALETTE)])
    families, unknown = _fonts_for("".join([*listed.values(), *axis_names]))
    captions = {}
    for number, name in listed.items():
        says_more = name != f"cluster {number}" and unknown.isdisjoint(name)
        name = f": {shortened(name, _NAME_CHARACTERS)}" * says_more
        captions[number] = f"{number} ({clusters.sizes[number]:,.10g}){name}"

    # A $ in a name is a dollar sign, and starts no formula.
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "font.family": families}):
        _draw_dots(axes, places, clusters.labels[drawn], [number for number, _ in by_size], captions)
        if len(by_size) > len(listed):
            axes.get_legend().set_title(f"the largest of {len(by_size):,} clusters (rows)")
    sample = "" if len(drawn) == len(clusters.labels) else f" ({len(drawn):,} drawn)"
    axes.set_title(f"Clusters of {clusters.total:,.12g} rows{sample}")
    if not axis_names:
        axes.set(xticks=[], yticks=[])
        axes.set_xlabel(_LAYOUT_CAPTION, size="small")
    for set_label, name in zip((axes.set_xlabel, axes.set_ylabel), axis_names, strict=False):
        set_label(name, parse_math=False, usetex=False, family=families)
    return axes


def _draw_dots(
    axes: Any, places: np.ndarray, labels: np.ndarray, by_size: list[int], captions: dict[int, str]
) -> None:
    """The dots, the numbers on the largest clusters, and a legend of those with ``captions``."""
    from matplotlib import colormaps, patheffects

    colours = np.zeros((max(by_size, default=0) + 1, 4))
    colours[by_size] = colormaps["tab20"](np.resize(_PALETTE, len(by_size)))
    area = float(np.clip(_INK / len(labels), *_DOT_AREAS))

    def scatter(members: np.ndarray, **style: Any) -> Any:
        return axes.scatter(*places[members].T, s=area, rasterized=len(labels) > _VECTOR_DOTS, **style)

    if (rest := (labels >= 0) & ~np.isin(labels, list(captions))).any():
        scatter(rest, color=colours[labels[rest]], linewidths=0)
    listed = [scatter(labels == at, color=colours[at], linewidths=0, label=captions[at]) for at in captions]
    if (labels < 0).any():
        listed.append(scatter(labels < 0, color="black", marker="x", linewidths=0.6, label="in no cluster"))
    halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
    for number in np.intersect1d(by_size[:_NUMBERED], labels):
        x, y = densest(places[labels == number])
        axes.text(x, y, f"{number:.0f}", ha="center", va="center", size=8, weight="bold", path_effects=halo)
    axes.legend(
        handles=listed,
        title="cluster (rows)",
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize="small",
        markerscale=(_LEGEND_DOT_AREA / area) ** 0.5,
    )


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """Matplotlib's fonts, then installed ones for the characters that those lack; and what none can draw."""
    from matplotlib import font_manager, rcParams

    families, unknown = list(rcParams["font.family"]), set(text) - set("\t\n\r")
    regular = [font.name for font in font_manager.fontManager.ttflist if font.weight == _REGULAR_WEIGHT]
    installed = {name for name in regular if "Last Resort" not in name}  # that one draws boxes
    for family in [*families, *sorted(installed)]:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        if known := {character for character in unknown if font.get_char_index(ord(character))}:
            families, unknown = list(dict.fromkeys([*families, family])), unknown - known
        if not unknown:
            break
    return families, unknown
