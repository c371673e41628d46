"""What the commands sweep and show share: the flag --plot, and printing a table with it."""

from argparse import Namespace

from adaptsim.base.checks import check_names
from adaptsim.cli import output
from adaptsim.cli.arguments import Parser
from adaptsim.draw.chart import Chart, Panel
from adaptsim.results.table import Table


def add_display_flags(parser: Parser) -> None:
    parser.add_json()
    parser.add_argument(
        "--plot", metavar="NAMES", help="the quantities to show, such as mean_a,entropy_production"
    )
    parser.add_ascii()


def chosen_names(arguments: Namespace) -> list[str]:
    """Those of --plot."""
    return arguments.plot.split(",") if arguments.plot else []


def print_table(table: Table, arguments: Namespace) -> None:
    chosen = chosen_names(arguments)
    check_names(chosen, table.columns, "column")
    charts = [] if arguments.json else _charts(table, chosen)
    if table.kind == "sweep":
        charts = [chart for chart in charts if _shows_a_trend(chart)]
    output.present(table, table.report(chosen), charts, arguments)


def _charts(table: Table, chosen: list[str]) -> list[Panel]:
    if not chosen:
        return table.charts()
    numerical = [name for name in chosen if table.is_numerical(name)]  # text is only listed
    return table.chosen_charts(numerical, x=None) if numerical else []


def _shows_a_trend(chart: Panel) -> bool:
    """A single point does not, and nor do points with no number to order them by."""
    if not isinstance(chart, Chart) or chart.x_label == "row":
        return False
    return any(len(series.x) > 1 for series in chart.series)
