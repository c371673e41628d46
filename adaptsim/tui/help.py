"""Help: the manual."""

from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.widgets import Markdown, OptionList
from textual.widgets.option_list import Option

from adaptsim.manual import PAGES, page, title


class Help(Horizontal):
    """The page that shows the manual."""

    def __init__(self) -> None:
        super().__init__(id="help", classes="page")

    def compose(self) -> ComposeResult:
        yield OptionList(*(Option(title(name), name) for name in PAGES.options), classes="menu", compact=True)
        with VerticalScroll():
            yield Markdown(open_links=False)

    def enter(self) -> None:
        self.query_one(VerticalScroll if self.has_class("-full") else OptionList).focus()

    def maximise(self) -> None:
        self.toggle_class("-full").enter()

    def on_option_list_option_highlighted(self) -> None:
        self.set_timer(0.1, self._load)  # a key that is held down passes by

    def on_option_list_option_selected(self) -> None:
        self.query_one(VerticalScroll).focus()

    def on_markdown_link_clicked(self, event: Markdown.LinkClicked) -> None:
        if (name := event.href.partition(".md")[0]) in PAGES.options:
            self.query_one(OptionList).highlighted = PAGES.options.index(name)

    def _load(self) -> None:
        text = page(PAGES.options[self.query_one(OptionList).highlighted or 0])
        view = self.query_one(Markdown)
        if view.source != text:
            view.update(text)
            self.query_one(VerticalScroll).scroll_home(animate=False)
