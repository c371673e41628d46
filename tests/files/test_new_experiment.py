"""An experiment that the package has never heard of needs one line in KINDS."""

from dataclasses import dataclass

import pytest

import adaptsim as ad
from adaptsim.draw.chart import Chart, Series
from adaptsim.files.saved_result import KINDS, Kind
from adaptsim.files.setup import read_setup_values
from adaptsim.results.estimates_report import estimates_report
from adaptsim.results.result import Result, Saved


class Shown(Result):
    def report(self):
        return estimates_report(self.to_dict())

    def charts(self):
        return [Chart("", "bin", "count", [Series("", [0, 1, 2], self.to_dict()["counts"])])]


@dataclass(repr=False)
class Novelty(Shown):
    heat_a: ad.Estimate

    def to_dict(self):
        return {
            "format": "adaptsim-novelty",
            "version": 1,
            "model": ad.Model(s=7).to_dict(),
            "settings": {"seed": 3, "dt": 0.01, "given": ["seed"]},
            "warnings": ["Too new."],
            "heat_a": self.heat_a.to_dict(),
            "counts": [1, 4, 2],
        }


class SavedNovelty(Shown, Saved):
    quantities = ("heat_a",)


def test_one_line_lets_a_new_result_be_loaded_shown_and_repeated(here, cli, monkeypatch):
    result = Novelty(ad.Estimate(0.25, 0.01))
    ad.save(result, "n.json")
    with pytest.raises(ad.InputError, match="adaptsim-novelty"):
        ad.load("n.json")
    monkeypatch.setitem(KINDS, "novelty", Kind(SavedNovelty))
    assert ad.load("n.json") == result.to_dict() and str(ad.load("n.json")) == str(result)
    code, out, err = cli("show n.json --out n.svg")
    assert code == 0 and "0.250 +/- 0.010" in out and "Too new." in err
    again = ad.Setup.from_values(read_setup_values(here / "n.json"))
    assert (again.model.s, again.settings) == (7, {"seed": 3})


def test_its_csv_needs_no_line_at_all(here):
    ad.save(Novelty(ad.Estimate(0.25, 0.01)), "n.csv")
    [row] = ad.load("n.csv")
    assert (row["s"], row["heat_a"], row["heat_a_uncertainty"], row["seed"]) == (7, 0.25, 0.01, 3)
