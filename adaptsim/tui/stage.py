"""The lab's large picture, with a cursor that the keys can move.

The cursor is a (column, row) at which `Picture` reads a value off the plot. The widget with the focus gets
the keys. Textual, the framework of the screen, calls `action_move(-1, 0)` for the Binding "move(-1, 0)", and
`on_blur` when the focus goes elsewhere.
"""

from textual.binding import Binding

from adaptsim.tui.picture import Picture


class Stage(Picture):
    """It takes the focus only for its cursor, or when it fills the screen."""

    BINDINGS = [
        Binding("left", "move(-1, 0)", show=False),
        Binding("right", "move(1, 0)", show=False),
        Binding("up", "move(0, -1)", show=False),
        Binding("down", "move(0, 1)", show=False),
        Binding("shift+left", "move(-8, 0)", show=False),
        Binding("shift+right", "move(8, 0)", show=False),
    ]

    def take_focus(self) -> None:
        self.can_focus = True
        self.focus()

    def show_cursor(self) -> None:
        """Put it left of the middle and a little above, where the default model has its cloud of points."""
        self.take_focus()
        width, height = self.size
        self.point_at((width // 3, height * 2 // 5))

    def on_blur(self) -> None:
        self.can_focus = False
        self.point_at(None)

    def action_move(self, right: int, down: int) -> None:
        if not self.cursor:
            return
        width, height = self.size
        column, row = self.cursor
        column = min(max(column + right, 0), width - 1)
        row = min(max(row + down, 0), height - 1)
        self.point_at((column, row))
