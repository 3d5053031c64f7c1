"""Properties that are true or only just false, and their verdicts against brute force.

The compiled program first tabulates each subject on its rows. That the subject matches the table
must be proved. That it matches a table with one row changed must fail, and so must the claim that
a row which is an error has a value. Those two may be undecided if the subject is approximated, or
is beyond the bound, but they must never be proved.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

from ipl_claims_operations import PRELUDE, RARE_INPUTS, operations
from ipl_claims_subjects import USUAL_BOUND, Subject, Subjects, names_for, parameters
from ipl_claims_values import Row, distinct, literal, to_json
from ipl_claims_verdicts import SHARES, Tally, ipl, is_late, prove
from ipl_types import TREE, Type

FALSE_SHARES = 3  # False claims cost the most, so a seed tries only one share of them.
NEST_COUNT = 3
NEST_TRIES = 4
ROUTINE_COUNT = 2
ERROR_COUNT = 2  # How many of a subject's errors each get a claim.
COPY_COUNT = 3  # How many rows one claim denies. Several sets or maps would be too slow.
CLAIMS_IN_A_FILE = 12
# A proof says nothing of a number or a timestamp that overflows, and JSON cannot hold `nan`.
EXCUSED_ERRORS = re.compile("overflow|outside the years|JSON")

Entry = tuple[Row, Any]  # A row, and its answer from `--batch`.


@dataclass
class Claim:
    types: list[Type]
    body: str
    rows: list[Row]  # If it is false anywhere, it is false at one of these.
    is_true: bool
    subject: Subject | None
    must_settle: bool
    bound: int
    name: str = ""

    def __str__(self) -> str:
        return (f"@property function {self.name}({parameters(self.types)}) : bool {{\n"
                f"{self.body}\n}}\n")


def program(subjects: list[Subject]) -> str:
    return TREE.declaration() + PRELUDE + "".join(map(str, subjects))


def call_all(text: str, functions: list[tuple[str, list[Type], list[Row]]]) -> list[list[Any]]:
    """Gives the answers of each function, named with its parameters' types, on its rows."""
    cases = "".join(f"Of{name}(int, {', '.join(map(str, types))})\n"
                    for name, types, _ in functions)
    arms = "".join("{{Of{0}(_, {1}): print(toJson({0}({1})))}}\n".format(
        name, ", ".join(names_for(types))) for name, types, _ in functions)
    Path("driver.ipl").write_text(
        f"{text}enum Call {{\n{cases}}}\nfunction main(call : Call) {{\ncase call\n{arms}}}\n",
        encoding="utf-8")
    lines = [to_json([{f"Of{name}": [0, *row]}]) for name, _, rows in functions for row in rows]
    output = iter(ipl("run", "-O0", "driver.ipl", "--batch", lines="\n".join(lines))[0])

    def answer() -> Any:
        line = next(output)
        if isinstance(line, dict) and "error" in line:
            return line
        return next(output) | {"value": line}
    return [[answer() for _ in rows] for _, _, rows in functions]


def tabulate(subjects: list[Subject]) -> list[tuple[Subject, list[Any]]]:
    functions = [(each.name, each.types, each.rows) for each in subjects]
    return list(zip(subjects, call_all(program(subjects), functions)))


def is_at(subject: Subject, row: Row, names: list[str]) -> str:
    return " && ".join(f"{name} == {literal(of, value)}"
                       for name, of, value in zip(names, subject.types, row))


def gives(subject: Subject, answer: Any, value: str) -> str:
    return f"{value} == {literal(subject.result, answer['value'])}"


def table_claim(subject: Subject, table: list[Entry], changed: Entry | None) -> Claim:
    names = names_for(subject.types)
    premises = [is_at(subject, row, names) for row, _ in table]
    lines = [f"if !({' || '.join(premises)}) then return true",
             f"let got = {subject.name}({', '.join(names)})"]
    for premise, entry in zip(premises, table):
        if "value" in entry[1]:
            match = gives(subject, entry[1], "got")
            lines.append(f"if {premise} then return {f'!({match})' if entry is changed else match}")
    return Claim(subject.types, "\n".join([*lines, "return true"]), [row for row, _ in table],
                 changed is None, subject, subject.is_exact, subject.bound())


def denial(subject: Subject, entries: list[Entry]) -> Claim:
    """That the subject does not give all these answers. To lose any one of them would prove it."""
    types, width = subject.types * len(entries), len(subject.types)
    premises, matches = [], []
    for index, (row, answer) in enumerate(entries):
        names = names_for(types)[index * width:][:width]
        premises.append(is_at(subject, row, names))
        matches.append(gives(subject, answer, f"{subject.name}({', '.join(names)})"))
    return Claim(types, f"return {' && '.join(premises)} ==>\n!({' && '.join(matches)})",
                 [[value for row, _ in entries for value in row]], False, subject,
                 subject.is_exact, subject.bound())


def varied(random: Random, entries: list[Entry], count: int) -> list[Entry]:
    """Some whose answers differ, so that a rare answer is as likely as a common one."""
    kinds = {to_json(entry[1]): entry for entry in random.sample(entries, len(entries))}
    return random.sample(list(kinds.values()), min(count, len(kinds)))


def claims_about(random: Random, subject: Subject, answers: list[Any]) -> list[Claim]:
    entries = list(zip(subject.rows, answers))
    values = [entry for entry in entries if "value" in entry[1]]
    errors = [entry for entry in entries
              if "error" in entry[1] and not EXCUSED_ERRORS.search(entry[1]["error"])]
    usual = [table_claim(subject, [entry], entry) for entry in varied(random, errors, ERROR_COUNT)]
    if values and subject.is_exact:
        has_keys = any(of.form in ("set", "map") for of in subject.types)
        chosen = varied(random, values, 1 if has_keys else COPY_COUNT)
        usual += [table_claim(subject, values, None), random.choice([
            table_claim(subject, values, chosen[0]), denial(subject, chosen)])]
    elif values:
        usual.append(denial(subject, varied(random, values, 1)))
    if not subject.has_rounds or not subject.is_exact:
        return usual

    def longest(among: list[Entry]) -> list[Entry]:
        ranked = sorted(among, key=lambda entry: (to_json(entry[0]).count(","), to_json(entry[0])))
        return varied(random, ranked[-3:], 1)
    beyond = [*(denial(subject, [entry]) for entry in longest(values)),
              *(table_claim(subject, [entry], entry) for entry in longest(errors))]
    bound = random.choice([1, 1, 2])
    return usual + [replace(claim, must_settle=False, bound=bound) for claim in beyond]


def difference(claim: Claim, result: Any, replay: Any) -> str | None:
    match result["verdict"]:
        case "proved":
            return None if claim.is_true else "It is false, and must not be proved."
        case "fails" if replay.get("value") or "argument" in replay.get("error", ""):
            return f"Those arguments give {to_json(replay)}."
        case "fails":
            return "It is true." if claim.is_true else None
    is_excused = claim.subject and claim.subject.may_pass_bound and "bound" in result["reason"]
    return "It should be settled." if claim.must_settle and not is_excused else None


def source(claims: list[Claim]) -> str:
    subjects = {claim.subject.name: claim.subject for claim in claims if claim.subject}
    return program(list(subjects.values())) + "".join(map(str, claims))


def prove_all(claims: list[Claim]) -> dict[str, Any]:
    """The prover compiles a file for each failure that it tries, so the files are kept short."""
    results: dict[str, Any] = {}
    for bound in sorted({claim.bound for claim in claims}):
        alike = [claim for claim in claims if claim.bound == bound]
        for start in range(0, len(alike), CLAIMS_IN_A_FILE):
            path = Path(f"from_{alike[start].name}.ipl")
            path.write_text(source(alike[start:][:CLAIMS_IN_A_FILE]), encoding="utf-8")
            for name, result in prove(str(path), f"--bound={bound}").items():
                results[name] = result | {"file": str(path)}
    return results


def judge(tally: Tally, claims: list[Claim]) -> None:
    for index, claim in enumerate(claims):
        claim.name = f"claim{index}"
    results = prove_all(claims)
    answers = call_all(source(claims).replace("@property ", ""), [
        (claim.name, claim.types,
         [*claim.rows, results[claim.name].get("arguments", claim.rows[0])]) for claim in claims])
    for claim, (*truths, replay) in zip(claims, answers):
        failing = [row for row, truth in zip(claim.rows, truths) if not truth.get("value")]
        result = results[claim.name]
        shown = (f"{claim.subject or ''}{claim}Brute force finds it false at {to_json(failing)}.\n"
                 f"`ipl prove --bound={claim.bound}` says {to_json(result)}.")
        tally.counts[result["verdict"]] += 1
        if len(failing) != (0 if claim.is_true else 1):
            tally.differences.append(f"{shown}\nThe table and the claim disagree.")
        elif problem := difference(claim, result, replay):
            (tally.late if is_late(result) else tally.differences).append(f"{shown}\n{problem}")


def check(tally: Tally, seed: int) -> None:
    random = Random(seed)
    maker = Subjects(random)
    subjects = [*map(maker.of_operation, operations(random)[seed % SHARES::SHARES]),
                *(maker.routine() for _ in range(ROUTINE_COUNT))]
    # Most nests give much the same whatever their arguments, so the liveliest of many are kept.
    nests = sorted(tabulate([maker.nest() for _ in range(NEST_COUNT * NEST_TRIES)]),
                   key=lambda pair: len(distinct(pair[1])))[-NEST_COUNT:]
    claims = [claim for pair in tabulate(subjects) + nests for claim in claims_about(random, *pair)]
    false = [claim for claim in claims if not claim.is_true]
    claims = [claim for claim in claims if claim.is_true] + false[seed % FALSE_SHARES::FALSE_SHARES]
    rare = [Claim(types, f"return !({condition})", [row], False, None, False, USUAL_BOUND)
            for condition, types, row in RARE_INPUTS[seed % SHARES::SHARES]]
    judge(tally, claims + rare)
