"""Random List Routines programs, from the sampler in bench/routines.

write COUNT SEED   saves so many as one program, test.lr, and the lines of its batch as calls
compare SEED       checks every output of `ipl score` against the interpreter in bench/routines
"""

import json
import subprocess
import sys
from pathlib import Path

from routines import peer, primitives
from routines.candidates import Sampler


def write(count, seed):
    """The first argument chooses a candidate by its length. All literals are from 0 to 9."""
    rich, core = Sampler("rich", seed), Sampler("core", seed)
    candidates = [(rich if i % 3 else core).candidate().replace(" -1", " 1") for i in range(count)]
    program = "(lambda tail)"
    for candidate in reversed(candidates):
        program = f"(lambda (if (is_empty $0) {candidate} ({program} (tail $0))))"
    Path("test.lr").write_text(program)
    Path("calls").write_text("".join(json.dumps([[0] * which, rich.example()["i"]]) + "\n"
                                     for which in range(len(candidates)) for _ in range(4)))


def expected_output(scorer, program, given):
    try:
        return ["nan" if item is None else item for item in scorer.run(program, tuple(given))]
    except primitives.Failed:
        return None


def compare(language, bound, count, seed):
    sampler = Sampler(language, seed)
    examples = [sampler.example() for _ in range(4)]
    candidates = [sampler.candidate() for _ in range(count)]
    Path("examples.json").write_text(json.dumps({"examples": examples}))
    answers = subprocess.check_output(
        ["ipl", "score", "--json", "--max-int", bound, "--examples", "examples.json", "-"],
        input="\n".join(candidates), text=True).splitlines()
    scorer = peer.Scorer(primitives.LANGUAGES[language])
    for candidate, answer in zip(candidates, answers, strict=True):
        if "out of memory" in answer or "work limit" in answer:
            continue
        outputs = [None if "error" in each else each for each in json.loads(answer)["outputs"]]
        expected = [expected_output(scorer, peer.parse(candidate), each["i"]) for each in examples]
        assert outputs == expected, f"{candidate} on {examples} gives {answer}, not {expected}"


if sys.argv[1] == "write":
    write(int(sys.argv[2]), int(sys.argv[3]))
else:
    compare("rich", "none", 3000, int(sys.argv[2]))
    compare("core", "99", 300, int(sys.argv[2]))
