"""`adaptsim discrete`: the exact steady state of the ten-state receptor."""

from collections.abc import Sequence

from adaptsim.base.documents import json_text
from adaptsim.base.setting import NON_NEGATIVE, Setting
from adaptsim.cli.arguments import Parser
from adaptsim.exact.discrete import GAMMA, solve_discrete

_DESCRIPTION = "Solve the ten-state receptor of Lan et al. exactly."
_EXAMPLES = ["adaptsim discrete --s 10000 --gamma 0.01"]
_STIMULUS = Setting("s", "stimulus, in micromolar", NON_NEGATIVE, default=182.0)


def discrete(words: Sequence[str]) -> None:
    parser = Parser("adaptsim discrete", _DESCRIPTION, _EXAMPLES)
    parser.add_settings("receptor", [_STIMULUS, GAMMA])
    parser.add_json()
    arguments = parser.read(words)
    s = _STIMULUS.default if arguments.s is None else arguments.s
    gamma = GAMMA.default if arguments.gamma is None else arguments.gamma
    state = solve_discrete(s=s, gamma=gamma)
    if arguments.json:
        print(json_text(state.to_dict()), end="")
    else:
        print(state)
