"""Put a figure in a notebook, with alt text."""

from __future__ import annotations

import base64
import html
import io
from typing import Any

from matplotlib.artist import Artist
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from swipt_edu.plots.style import CSS_DPI, PIXEL_RATIO

# For JupyterLab's dark themes. The filter turns white into their background, and keeps each hue.
DARK_THEME = """
[data-jp-theme-light=false] .swipt-drawn { filter: invert(.933) hue-rotate(180deg) }
[data-jp-theme-light=false] img.swipt-shaded {
  box-sizing: border-box; border: 8px solid white; border-radius: 6px }
"""


def css_width(figure: Figure) -> int:
    return round(figure.get_figwidth() * CSS_DPI)


def css_class(figure: Figure) -> str:
    """A dark theme swaps a drawing's light and dark. That would falsify a picture or a heat map."""

    def is_shaded(artist: Artist) -> bool:
        return isinstance(artist, AxesImage) or (isinstance(artist, ContourSet) and artist.filled)

    return "swipt-shaded" if figure.findobj(is_shaded) else "swipt-drawn"


def display_png(
    png: bytes, figure: Figure, alt: str, template: str = "{image}", **options: Any
) -> None:
    """JupyterLab takes the HTML, which can carry alt text. Other viewers take the plain PNG."""
    from IPython.display import display

    encoded, width = base64.b64encode(png).decode(), css_width(figure)
    image = (
        f'<img src="data:image/png;base64,{encoded}" alt="{html.escape(alt)}" width="{width}" '
        f'class="swipt-figure {css_class(figure)}" style="max-width:100%;height:auto">'
        f"<style>{DARK_THEME}</style>"
    )
    bundle = {
        "text/html": template.replace("{image}", image),
        "image/png": encoded,
        "text/plain": alt,
    }
    metadata: dict[str, Any] = {"image/png": {"width": width, "alt": alt}}
    display(bundle, raw=True, metadata=metadata, **options)


def show(figure: Figure, alt: str) -> None:
    """Display a figure in a notebook.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    alt : str
        What it shows, for a reader who cannot see it.

    Examples
    --------
    >>> from swipt_edu import plots
    >>> figure, (axes,) = plots.new_figure()
    >>> plots.show(figure, "Empty axes.")  # doctest: +ELLIPSIS
    {...'text/plain': 'Empty axes.'}
    """
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=CSS_DPI * PIXEL_RATIO, metadata={"Software": None})
    display_png(png.getvalue(), figure, alt)
