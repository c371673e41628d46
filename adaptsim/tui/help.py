"""The page Help: the manual, with the list of its pages at the side.

Textual, the framework of the screen, calls `compose` for the widgets, and each `on_...` method for the event
that it names. An option is highlighted when the cursor reaches it, and selected by Enter or a click. The
application calls `enter` at each visit, and `maximise` for the key f. With the class "-full", style.tcss
hides the list.
"""

from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Markdown, OptionList
from textual.widgets.option_list import Option

from adaptsim.manual import PAGES, page, title

_LOADING_DELAY = 0.1  # seconds: a key that is held down passes by without loading every page


class Help(Horizontal):
    """The page that shows the manual."""

    def __init__(self) -> None:
        super().__init__(id="help", classes="page")

    def compose(self) -> ComposeResult:
        options = [Option(title(name), id=name) for name in PAGES.options]
        yield OptionList(*options, classes="menu", compact=True)
        with VerticalScroll():
            yield Markdown(open_links=False)

    def enter(self) -> None:
        """Put the focus on the list, or on the text if that fills the screen."""
        if self.has_class("-full"):
            self.query_one(VerticalScroll).focus()
        else:
            self.query_one(OptionList).focus()

    def maximise(self) -> None:
        """Hide the list, or bring it back."""
        self.toggle_class("-full")
        self.enter()

    def on_option_list_option_highlighted(self) -> None:
        self.set_timer(_LOADING_DELAY, self._load_highlighted)

    def on_option_list_option_selected(self) -> None:
        self.query_one(VerticalScroll).focus()

    def on_markdown_link_clicked(self, event: Markdown.LinkClicked) -> None:
        """A link such as model.md#walls opens that page. Any other is ignored."""
        name, _, _ = event.href.partition(".md")
        if name in PAGES.options:
            self.query_one(OptionList).highlighted = PAGES.options.index(name)

    def _load_highlighted(self) -> None:
        index = self.query_one(OptionList).highlighted or 0
        text = page(PAGES.options[index])
        view = self.query_one(Markdown)
        if view.source != text:
            view.update(text)
            self.query_one(VerticalScroll).scroll_home(animate=False)
