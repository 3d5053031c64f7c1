"""Explores models breadth first in the simulator, and judges the prover's verdicts and cases."""

import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from ipl_claims_models import RARE_HEAD, RARE_RUNS, Model, timed_model
from ipl_claims_values import from_json, literal, to_json
from ipl_claims_verdicts import SECONDS, SHARES, Tally, ipl, is_late, prove

MODEL_TRIES = 10
FEWEST_STATES = 6
BOUND = 3  # No accepted event and no reachable state has a collection so large.
MOST_DEPTH = 3
TIMED_DEPTH = 4
RARE_DEPTH = 2
PACKS = ["errors", "EmptyString", "Venue"]

State = str  # Its JSON.
Statuses = frozenset[tuple[str, str]]  # Each order that has been reported, and its final status.
Steps = tuple[tuple[str, tuple[int, ...]], ...]  # A path: each event's name, and its marks.


class Simulator:
    """Answers any event in any state, by first loading that state into the driven model."""

    def __init__(self, model: Model, invariants: dict[str, str]) -> None:
        Path("driven.ipl").write_text(model.source(invariants, is_driven=True))
        self.events = [line for event in model.events for line in event.lines()]
        self.process = subprocess.Popen(["ipl", "run", "-O0", "driven.ipl", "--state"], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        stderr=subprocess.PIPE)
        self.start = self.ask([{"load": {}}])["state"]
        self.known: dict[State, list[Any]] = {}

    def ask(self, events: list[Any]) -> Any:
        """Gives the last answer."""
        assert self.process.stdin and self.process.stdout
        print(*map(to_json, events), sep="\n", file=self.process.stdin, flush=True)
        line = [self.process.stdout.readline() for _ in events][-1]
        assert line, self.process.communicate()[1]
        answer = from_json(line)
        return answer | {"state": to_json(answer["state"]["s"])}

    def answer(self, state: State, event: Any, waived: str = "") -> Any:
        return self.ask([{"load": from_json(state) | {"waived": waived}}, event])

    def answers(self, state: State) -> list[Any]:
        if state not in self.known:
            self.known[state] = [self.answer(state, event) for event in self.events]
        return self.known[state]

    def close(self) -> None:
        self.process.communicate()


def broken_by(answer: Any, invariants: list[str]) -> set[str]:
    """The claims, other than Venue, that an event breaks."""
    if answer["outcome"] != "error":
        return set()
    named = {name for name in invariants if re.search(rf"\b{name}\b", answer["reason"])}
    return named or {"errors", *["EmptyString"] * ("is empty, which FIX" in answer["reason"])}


def statuses_after(before: Statuses, answer: Any) -> Statuses:
    reports = [each["ExecutionReport"] for each in answer["sent"] if "ExecutionReport" in each]
    return before | {(report["OrderID"], report["OrdStatus"]) for report in reports}


def breaks_venue(statuses: Statuses) -> bool:
    return len(dict(statuses)) < len(statuses)


def explore(simulator: Simulator, invariants: list[str]) -> tuple[dict[State, int], dict[str, int]]:
    """Gives the fewest events that reach each state, and that break each claim that any do."""
    queue: list[tuple[State, Statuses]] = [(simulator.start, frozenset())]
    depths, shortest = {queue[0]: 0}, dict[str, int]()
    for state, statuses in queue:
        depth = depths[state, statuses] + 1
        for answer in simulator.answers(state):
            after = statuses_after(statuses, answer)
            for name in ["Venue"] if breaks_venue(after) else broken_by(answer, invariants):
                shortest.setdefault(name, depth)
            node = answer["state"], frozenset() if "Venue" in shortest else after
            if node not in depths:
                depths[node] = depth
                queue.append(node)
    return {state: depths[state, each] for state, each in reversed(queue)}, shortest


def invariants_for(random: Random, model: Model, depths: dict[State, int]) -> dict[str, str]:
    """Each is only just true, or is false only far from the start."""
    def tests(state: State) -> list[str]:
        return [f"s.{each.name} == {literal(each.of, from_json(state).get(each.name))}"
                for each in model.fields]

    def any_of(texts: list[str]) -> str:
        return " ||\n".join(dict.fromkeys(texts))
    states = sorted(depths, key=depths.__getitem__)
    reached = [" && ".join(tests(state)) for state in states]
    mixed = [" && ".join(each) for each in product(*zip(*map(tests, states)))]
    unreached = [each for each in mixed if each not in reached]
    invariants = {"projected": any_of([tests(state)[0] for state in states])}
    if unreached:
        invariants["unreached"] = f"!({random.choice(unreached)})"
    for name, text in zip(["deepest", "nearly"], reversed(reached[1:])):
        invariants[name] = f"!({text})"
    if random.random() < 0.5:
        invariants["reachable"] = any_of(reached)
    return invariants


def replay(events: list[Any]) -> list[Any]:
    return ipl("run", "model.ipl", lines="\n".join(map(to_json, events)))[0]


def does_break(name: str, events: list[Any], invariants: list[str]) -> bool:
    answers, statuses = replay(events), Statuses()
    for answer in answers:
        statuses = statuses_after(statuses, answer)
    return breaks_venue(statuses) if name == "Venue" else any(
        name in broken_by(answer, invariants) for answer in answers)


@dataclass
class Truth:
    """What brute force found. Without `is_complete` there may be shorter runs, and other ones."""
    shortest: dict[str, int]
    invariants: list[str]
    inductive: list[str]
    implied: list[str]  # By those.
    is_complete: bool

    def difference(self, name: str, results: dict[str, Any], depth: int) -> str | None:
        result, length = results[name], self.shortest.get(name)
        match result["verdict"]:
            case "proved":
                return "It must not be proved." if length else None
            case "fails" if not does_break(name, result["events"], self.invariants):
                return "Those events do not break it."
            case "fails":
                is_shortest = len(result["events"]) == length or not self.is_complete
                return None if is_shortest else "That run is not of the shortest length."
        if length and length <= result.get("depth", 0):
            return "It fails within that depth."
        has_lemmas = all(results.get(each, {}).get("verdict") == "proved"
                         for each in self.inductive)
        if name in self.inductive or (name in self.implied and has_lemmas):
            return "It is inductive, and should be proved."
        is_searched = result.get("depth", 0) >= depth or not self.is_complete
        return None if is_searched else f"It should be searched to a depth of {depth}."


def judge_verdicts(tally: Tally, source: str, truth: Truth, depth: int) -> None:
    Path("model.ipl").write_text(source)
    results = prove("model.ipl", f"--depth={depth}", f"--bound={BOUND}")
    for name in [*truth.invariants, *(PACKS if truth.is_complete else PACKS[:1])]:
        result = results[name]
        tally.counts[result["verdict"]] += 1
        if problem := truth.difference(name, results, depth):
            is_excused = "should be" in problem and is_late(result)
            (tally.late if is_excused else tally.differences).append(
                f"{source}The shortest run that breaks `{name}` has {truth.shortest.get(name)} "
                f"events.\n`ipl prove --depth={depth} --bound={BOUND}` says {to_json(result)}.\n"
                f"{problem}")


def step_of(answer: Any) -> tuple[str, tuple[int, ...]]:
    return answer["event"], tuple(each["Mark"]["Branch"] for each in answer["sent"]
                                  if "Mark" in each)


def runs_of(simulator: Simulator, template: list[str]) -> set[tuple[Steps, State]]:
    runs: set[tuple[Steps, State]] = {((), simulator.start)}
    for name in template:
        runs = {((*steps, step_of(answer)), answer["state"]) for steps, state in runs
                for answer in simulator.answers(state)
                if answer["outcome"] == "accepted" and name in ("_", answer["event"])}
    return runs


def lone_fault(simulator: Simulator, state: State, event: Any, answer: Any) -> str | None:
    """The condition or the required field that is all that is wrong with an event."""
    if answer["outcome"] == "missingfield":
        missing = re.match(r"([\w.]+) (\(\d+\) )?is missing", answer["reason"])
        return missing[1] if missing else None
    if answer["outcome"].startswith("invalid") and answer["reason"].isdigit():
        waived = simulator.answer(state, event, answer["reason"])
        return answer["reason"] if waived["outcome"] in ("accepted", "error") else None
    return None


def lone_faults(simulator: Simulator, template: list[str]) -> set[str | None]:
    """A field is known to be missing alone if some such event would be accepted."""
    states = {state for _, state in runs_of(simulator, template[:-1])}
    can_accept = bool(runs_of(simulator, template))
    return {lone_fault(simulator, state, event, answer) for state in states
            for event, answer in zip(simulator.events, simulator.answers(state))
            if template[-1] in event and (can_accept or answer["outcome"] != "missingfield")}


def case_differences(simulator: Simulator, template: list[str], cases: list[Any]) -> Iterator[str]:
    paths, faults = [], set[str | None]([None])
    for case in cases:
        state, answers = simulator.start, list[Any]()
        for step in case["steps"]:
            state = answers[-1]["state"] if answers else state
            answers.append(simulator.answer(state, step["event"]))
        if [(step_of(step["answer"]), step["answer"]["outcome"]) for step in case["steps"]] \
                != [(step_of(answer), answer["outcome"]) for answer in answers]:
            yield f"This case does not replay: {to_json(case)}"
        elif all(answer["outcome"] == "accepted" for answer in answers):
            paths.append(tuple(map(step_of, answers)))
        elif fault := lone_fault(simulator, state, case["steps"][-1]["event"], answers[-1]):
            faults.add(fault)
        elif answers[-1]["outcome"] != "error":
            yield f"Not just one thing is wrong in this case: {to_json(case)}"
    wanted = {steps for steps, _ in runs_of(simulator, template)}
    yield from (f"This path has {paths.count(path)} cases, and not {int(path in wanted)}: {path}"
                for path in sorted(wanted | set(paths)) if paths.count(path) != (path in wanted))
    yield from (f"No case has just this wrong: {fault}"
                for fault in lone_faults(simulator, template) - faults)


def judge_cases(tally: Tally, source: str, model: Model, simulator: Simulator) -> None:
    cases, status = ipl("generate", "--invalid", f"--seconds={SECONDS}", f"--bound={BOUND}",
                        "model.ipl", statuses=(0, 5))
    tally.counts["cases"] += len(cases)
    problems = [f"{flow}: {problem}" for flow, template in model.flows.items()
                for problem in case_differences(
                    simulator, template, [case for case in cases if case["flow"] == flow])]
    if problems or status:
        tally.differences.append("\n".join([
            f"{source}`ipl generate --invalid` ended with status {status}.", *problems]))


def lively_model(random: Random, turn: int) -> tuple[Model, dict[State, int], dict[str, int]]:
    """Gives one whose flows have paths and whose risk is real, and what exploring it finds."""
    for _ in range(MODEL_TRIES):
        model = Model(random, turn)
        simulator = Simulator(model, {})
        depths, shortest = explore(simulator, [])
        has_paths = all(runs_of(simulator, template) for template in model.flows.values())
        simulator.close()
        if has_paths and len(depths) >= FEWEST_STATES and ("errors" in shortest or not model.risk):
            break
    return model, depths, shortest


def check_model(tally: Tally, random: Random, turn: int) -> None:
    """An event that breaks an invariant is undone, so the model is explored again with them."""
    model, depths, freely_broken = lively_model(random, turn)
    invariants = invariants_for(random, model, depths)
    simulator = Simulator(model, invariants)
    shortest = explore(simulator, list(invariants))[1]
    true = ["projected", "unreached", *{"errors", "EmptyString"} - set(freely_broken)]
    truth = Truth(shortest, list(invariants), ["reachable"], true, True)
    depth = min(max([2, *shortest.values()]) - random.choice([0, 0, 1]), MOST_DEPTH)
    judge_verdicts(tally, model.source(invariants), truth, depth)
    judge_cases(tally, model.source(invariants), model, simulator)
    simulator.close()


def check_timed_model(tally: Tally, random: Random) -> None:
    """Each run starts a process. A clock line moves on 20 seconds, which is one choice of many."""
    source = timed_model(random)
    invariants = re.findall(r"invariant (\w+)", source)
    Path("model.ipl").write_text(source)
    ipl("build", "-O0", "model.ipl")
    shortest: dict[str, int] = {}
    for run in product([{"arm": {}}, {"ring": {"which": 0}}, None], repeat=TIMED_DEPTH):
        lines = [event or {"clock": "19700101-00:%02d:%02d" % divmod(20 * (1 + index), 60)}
                 for index, event in enumerate(run)]
        done = subprocess.run("./model", input="\n".join(map(to_json, lines)), text=True,
                              capture_output=True)
        for index, line in enumerate(done.stdout.splitlines()):
            for name in broken_by(from_json(line), invariants):
                # However a run's length is counted, it is no more than this.
                length = index + 1 + run.count(None)
                shortest[name] = min(length, shortest.get(name, length))
    judge_verdicts(tally, source, Truth(shortest, invariants, ["balanced"], [], False),
                   TIMED_DEPTH)


def check_rare_run(tally: Tally, text: str, name: str, events: list[Any]) -> None:
    Path("model.ipl").write_text(RARE_HEAD + text)
    invariants = re.findall(r"invariant (\w+)", text)
    assert does_break(name, events, invariants), text
    result = prove("model.ipl", f"--depth={RARE_DEPTH}")[name]
    tally.counts[result["verdict"]] += 1
    if result["verdict"] == "proved" or not does_break(name, result.get("events", events),
                                                       invariants):
        tally.differences.append(f"{RARE_HEAD}{text}\n{to_json(events)} breaks `{name}`.\n"
                                 f"`ipl prove --depth={RARE_DEPTH}` says {to_json(result)}.")


def check(tally: Tally, seed: int) -> None:
    random = Random(seed)
    check_model(tally, random, seed)
    check_timed_model(tally, random)
    for text, name, events in RARE_RUNS[seed % SHARES::SHARES]:
        check_rare_run(tally, text, name, events)
