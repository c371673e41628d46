import pytest

from adaptsim.cli.main import main


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(here, capsys):
    """Runs `adaptsim WORDS`, and returns the exit code, stdout and stderr."""

    def run(words):
        code = main(words.split() if isinstance(words, str) else words)
        return code, *capsys.readouterr()

    return run
