"""The pages of the manual, which ship inside the package."""

from importlib.resources import files

from adaptsim.base.setting import Choice

_NAMES = "tour model write-it-yourself methods commands fitting python figures lessons files performance code"
PAGES = Choice(tuple(_NAMES.split()))


def page(name: str) -> str:
    return files("adaptsim").joinpath("docs", f"{PAGES.check('page', name)}.md").read_text(encoding="utf-8")


def title(name: str) -> str:
    return page(name).partition("\n")[0].removeprefix("# ")
