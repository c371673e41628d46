"""Showing a picture in a notebook: Jupyter and its relatives, or marimo.

A notebook is sent each output in several *forms*, such as HTML and plain text. It stores them all, and shows
the one that it likes best. Jupyter does not *trust* a notebook that someone else has run, and there shows no
SVG, since that can hold scripts. But it does show an HTML image, in which a browser never runs a script.
"""

import sys
from base64 import b64encode
from html import escape
from importlib import import_module

from adaptsim.base.disk import harmless
from adaptsim.draw.chart import Chart, Slide
from adaptsim.draw.svg import slide_svg


def image_html(slide: Slide) -> str:
    """An HTML image that carries its SVG within itself, and shrinks to fit a narrow page."""
    encoded = b64encode(slide_svg(slide).encode(errors="replace")).decode()
    source = f"data:image/svg+xml;base64,{encoded}"
    return f'<img src="{source}" alt="{escape(_in_words(slide))}" style="max-width: 100%; height: auto"/>'


def _in_words(slide: Slide) -> str:
    """What stands for the picture where it cannot be seen."""
    names = []
    for panel in slide.panels:
        if isinstance(panel, Chart) and not panel.title:
            names.append(f"{panel.y_label} against {panel.x_label}")
        else:
            names.append(panel.title)
    return harmless(f"Picture: {slide.title or '; '.join(names)}")


def in_a_notebook() -> bool:
    return _in_marimo() or _in_jupyter()


def show_in_notebook(slide: Slide) -> None:
    """Add the picture to the output of the cell that is running."""
    if _in_marimo():
        marimo = sys.modules["marimo"]
        marimo.output.append(marimo.Html(image_html(slide)))
        return
    forms = {
        "text/html": image_html(slide),
        "image/svg+xml": slide_svg(slide),  # for what takes no HTML: Spyder, or an export through LaTeX
        "text/plain": _in_words(slide),
    }
    import_module("IPython.display").display(forms, raw=True)


def _in_marimo() -> bool:
    """A marimo notebook can also be run as a script, and then prints like any other."""
    marimo = sys.modules.get("marimo")
    return marimo is not None and marimo.running_in_notebook()


def _in_jupyter() -> bool:
    """A notebook has loaded IPython already. So has IPython in a terminal, but that has no kernel."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")
