import json
import os
import re
import subprocess
import sys

import pytest

import adaptsim as ad
from adaptsim.cli import launch
from adaptsim.cli.main import COMMANDS
from adaptsim.manual import page

QUICK = "--walkers 64 --duration 1 --seed 1"
FIELDS = ("mean_a", "mean_m", "var_a", "var_m", "error", "dissipation", "entropy_production")


@pytest.mark.parametrize("command", [f"run {QUICK}", "solve"])
def test_json_is_one_object(cli, command):
    code, out, err = cli(f"{command} --s 6000 --T-m 0.02 --json")
    result = json.loads(out)
    assert (code, err, result["warnings"], result["model"]["T_m"]) == (0, "", [], 0.02)
    assert all(result[name].keys() == {"value", "uncertainty"} for name in FIELDS)


@pytest.mark.parametrize(("flags", "label"), [("", "exact"), ("--coupling activity", "linear theory")])
def test_the_table_labels_its_theory(cli, flags, label):
    out = cli(f"run {QUICK} {flags}")[1]
    assert out.splitlines()[3].split(None, 1) == ["simulated", label] and "seed=1" in out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run --s -1e3", "s = -1000 is negative"),
        ("run --s abc", "not a number"),
        ("run --s", "expected one argument"),
        ("run --omega_a 5", "Did you mean '--omega-a'"),
        ("run --k 5", "without a coupling"),
        ("run --fold 5", "without a stimulus"),
        ("run missing.toml", "Cannot read"),
        ("run --out nowhere/r.json", "Cannot write"),
        ("run --out r.txt", ".csv or .json"),
        ("run s=3000", "write --s 3000"),
        ("sweep dt=1,2", "same for every row"),
        ("rnu", "Did you mean 'run'"),
        ("solve --coupling activity", "adaptsim run"),
        ("sweep", "nothing to sweep"),
        ("sweep s=1:2", "not a range"),
        ("sweep s=10:10:100", "For steps of 10 up to 100, write 10:100:lin10"),
        ("sweep beta=0:0.1:1", "write 0:1:lin11"),
        ("sweep bta=1", "Did you mean 'beta'"),
        ("sweep s=1,2 --resume", "--out"),
        ("sweep s=1,2 --plot eror", "Did you mean 'error'"),
        ("figure 9z", "Choose from"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(cli, words, message):
    code, out, err = cli(words)
    assert (code, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(cli, capsys, command):
    with pytest.raises(SystemExit) as stop:
        cli([command, "--help"])
    assert stop.value.code == 0 and f"examples:\n  adaptsim {command}" in capsys.readouterr().out


def test_the_manual_says_which_commands_take_each_shared_flag(cli, capsys):
    helps = {}
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            cli([command, "--help"])
        helps[command] = capsys.readouterr().out
    rows = re.findall(r"(?m)^\| `(--\w+)` \| (.*?) \|", page("commands"))
    assert len(rows) >= 5
    for flag, listed in rows:
        taking = {command for command, text in helps.items() if f"\n  {flag} " in text}
        assert set(re.findall(r"`(.*?)`", listed)) == taking, flag


def test_a_saved_result_is_shown_and_repeated(cli):
    first = cli(f"run {QUICK} --s 300 --json --out r.json")[1]
    assert cli("run r.json --json")[1] == first
    assert "s=300" in cli("show r.json")[1]


def test_flags_override_a_setup_file_and_its_command_line_is_the_same(cli):
    setup = ad.Setup(ad.Model(s=300, beta=0.8), {"walkers": 64, "duration": 1, "seed": 1})
    ad.save(setup, "s.toml")
    assert cli("run s.toml --json") == cli(setup.command().removeprefix("adaptsim ") + " --json")
    assert json.loads(cli("run s.toml --s 5 --json")[1])["model"] == setup.model.replace(s=5).to_dict()


def test_a_time_course_is_plotted_and_saved(cli):
    code, out, _ = cli("run --stimulus step --fold 10 --walkers 512 --duration 2 --seed 1 --out c.csv")
    assert code == 0 and "adaptation time" in out and "heat rate" in out
    assert ad.load("c.csv")["mean_a"].min() < 0.2
    (peak,) = (line.split() for line in out.splitlines() if line.startswith("peak"))
    assert abs(float(peak[-4]) - float(peak[-1])) < 4 * float(peak[-2]) and out.count(" exact") == 4


def test_an_exact_course_has_the_fields_of_a_simulated_one_and_can_be_swept(cli):
    flags = "--stimulus pulse --fold 1.5 --onset 0 --period 0.1 --duration 0.15"
    simulated, exact = (
        json.loads(cli(f"{command} {flags} --json")[1]) for command in ("run --walkers 64", "solve")
    )
    assert exact.keys() == simulated.keys()
    assert exact["curves"].keys() - simulated["curves"].keys() == {
        "entropy_production",
        "entropy_production_uncertainty",
    }
    (row,) = json.loads(cli(f"sweep s=20 {flags} --method solve --json")[1])["rows"]
    assert (row["method"], row["peak_response"]) == ("solve", pytest.approx(exact["peak_response"]["value"]))


def test_a_course_of_linked_units_says_why_it_has_no_exact_values(cli):
    assert "No exact course" in cli("run --stimulus step --coupling activity --walkers 32 --duration 0.7")[1]


def test_a_figure_writes_two_files_and_does_not_overwrite_them(cli, here):
    assert cli("figure Discrete --out f")[0] == 0
    assert sorted(os.listdir(here / "f")) == ["discrete.csv", "discrete.svg"]
    assert cli("figure discrete --out f")[0] == 2


def test_a_disk_that_fills_during_a_sweep_does_not_cost_the_results(cli, monkeypatch):
    successes = iter(range(2))

    def filling_disk(descriptor):
        if next(successes, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", filling_disk)
    code, out, err = cli("sweep s=1,2 --out t.csv")
    assert code == 2 and len(out.splitlines()) == 3 and "No space" in err


def test_an_ascii_console_and_a_closed_pipe():
    command, environment = (
        [sys.executable, "-m", "adaptsim", "figure", "1c"],
        os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    done = subprocess.run(command, capture_output=True, env=environment)
    assert done.returncode == 0 and done.stdout.isascii() and b"?" not in done.stdout
    command[-2:] = ["discrete"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_a_closed_pipe_costs_no_files(here):
    command = [
        sys.executable,
        "-m",
        "adaptsim",
        "figure",
        "1a",
        "discrete",
        "--quick",
        "--jobs",
        "1",
        "--out",
        "f",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.close()
    assert process.returncode == 0 and len(list((here / "f").iterdir())) == 4


def test_the_lab_without_a_terminal_points_to_run(capsys):
    assert launch.main([]) == 2 and "adaptsim run" in capsys.readouterr().err
    assert launch.main(["--lesson", "rnage"]) == 2 and "Did you mean 'range'" in capsys.readouterr().err


def test_a_range_that_matlab_would_read_otherwise_is_spelt_out(cli):
    flags = "--T 0 --duration 0.1 --jobs 1"
    assert "3 values from 1 to 0.5. For steps of 0.5 up to 3" in cli(f"sweep s=1:0.5:3 {flags}")[2]


def test_progress_true_draws_a_bar(capsys):
    ad.simulate(ad.Model(), walkers=64, duration=1, progress=True)
    assert "100%" in capsys.readouterr().err.split("\r")[-1]


def test_a_flag_takes_a_number_as_people_type_it_and_says_how_it_was_read(cli):
    code, out, err = cli(["discrete", "--s", "1/2 uM", "--gamma", "3%", "--json"])
    assert (code, out) == cli("discrete --s 0.5 --gamma 0.03 --json")[:2] and "1/2 uM was read as 0.5" in err
    assert cli("discrete --s 100,1000")[0] == cli("discrete --s 5k")[0] == 2
