"""The pages of the manual, which ship inside the package."""

from importlib.resources import files

from adaptsim.base.setting import Choice

PAGES = Choice(
    (
        "tour",
        "model",
        "write-it-yourself",
        "methods",
        "commands",
        "fitting",
        "recordings",
        "python",
        "figures",
        "lessons",
        "marking",
        "files",
        "performance",
        "code",
    )
)


def page(name: str) -> str:
    """Its text, in Markdown."""
    known_name = PAGES.check("page", name)
    file = files("adaptsim") / "docs" / f"{known_name}.md"
    return file.read_text(encoding="utf-8")


def title(name: str) -> str:
    heading = page(name).split("\n")[0]
    return heading.removeprefix("# ")
