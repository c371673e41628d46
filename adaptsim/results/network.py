"""The wiring of the receptor, as a diagram: the stimulus s, the activity a and the methylation m.

s lowers a, a lowers m, and m raises a again. That loop is how the receptor adapts. A *unit* is one receptor,
and a pair is two with a link between them. The terminal shows a sketch, in which a bar means "inhibits" and
an arrowhead "activates". SVG draws the nodes and links instead.
"""

from adaptsim.draw.diagram import Diagram, Link, Node

_ONE_UNIT_SKETCH = """\
stimulus s ── inhibits ──┤ activity a
                             │ ^
                    inhibits ┴ │ activates
                         methylation m"""
_PAIR_SKETCHES = {
    "activity": """\
             ┌── stimulus s ──┐
             ┴                ┴
activity    a1 <════════════> a2
            │ ^              │ ^
            ┴ │              ┴ │
methylation m1                m2""",
    "methylation": """\
             ┌── stimulus s ──┐
             ┴                ┴
activity    a1                a2
            │ ^              │ ^
            ┴ │              ┴ │
methylation m1 <════════════> m2""",
}
_ONE_UNIT_GLOSSARY = "A bar lowers what it points at,\nand an arrowhead raises it."
_PAIR_GLOSSARY = f"<═> couples: pulls the two together\n{_ONE_UNIT_GLOSSARY}"

# Where the word that explains a node is written: how far right of its centre, and how far below, in points.
_ABOVE = (0, -34)
_BELOW = (0, 44)
_UPPER_LEFT = (-42, -26)
_UPPER_RIGHT = (42, -26)

# Each has its name, its x and y as fractions of the panel from the top left, its word, and the word's place.
_ONE_UNIT_NODES = (
    Node("s", 0.35, 0.27, "stimulus", _ABOVE),
    Node("a", 0.6, 0.27, "activity", _ABOVE),
    Node("m", 0.6, 0.73, "methylation", _BELOW),
)
_PAIR_NODES = (
    Node("s", 0.5, 0.2, "stimulus", _ABOVE),
    Node("a1", 0.28, 0.45, "activity", _UPPER_LEFT),
    Node("a2", 0.72, 0.45, "activity", _UPPER_RIGHT),
    Node("m1", 0.28, 0.8, "methylation", _BELOW),
    Node("m2", 0.72, 0.8, "methylation", _BELOW),
)
_COUPLING_LINKS = {"activity": Link("a1", "a2", "couples"), "methylation": Link("m1", "m2", "couples")}


def receptor_diagram(title: str, coupling: str = "none") -> Diagram:
    """One unit, or a pair that is coupled by "activity" or by "methylation"."""
    if coupling == "none":
        return Diagram(title, _ONE_UNIT_NODES, _feedback_loop("a", "m"), _ONE_UNIT_SKETCH, _ONE_UNIT_GLOSSARY)
    links = [*_feedback_loop("a1", "m1"), *_feedback_loop("a2", "m2"), _COUPLING_LINKS[coupling]]
    return Diagram(title, _PAIR_NODES, links, _PAIR_SKETCHES[coupling], _PAIR_GLOSSARY)


def _feedback_loop(a: str, m: str) -> list[Link]:
    """The links of one unit, whose nodes have these names."""
    return [Link("s", a, "inhibits"), Link(a, m, "inhibits"), Link(m, a, "activates")]
