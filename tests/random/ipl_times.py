"""Random timestamps and durations, checked against Python's datetime and fractions.

A time here is its number of seconds, which a timestamp counts from the start of the year 0.
Given a seed, this adds, subtracts, orders and reads many, near the ends of months and of the range.
"""

import random
import sys
from datetime import datetime, timedelta
from fractions import Fraction

from ipl_oracle import Case, Fails, compare

DAY = 86400
CYCLE = 146097 * DAY  # The calendar repeats every 400 years.
END = 25 * CYCLE
INT_LIMIT = 2**63
ROUND_COUNT = 150

PROGRAM = """
function texts<T>(xs : T list) : string list { return map(xs, toString) }
function ordered<T>(xs : T list) : string list {
  let pairs = sort(map(xs, {x | (Some x, 0)}))
  assertEqual(map(pairs, {(x, _) | x}), map(sort(xs), {x | Some x}))
  assertEqual(len(groupBy(xs, {x | x})), len(ofList(xs)))
  assertEqual(toList(ofList(map(xs, {x | (x, 0)}))), map(toList(ofList(xs)), {x | (x, 0)}))
  return flatten([texts(sort(xs)), texts(toList(ofList(xs))), texts([fold(xs, hd(xs), min)]),
                  texts(filter(xs, {x | x < hd(xs)}))])
}
function main(what : string, ts : UTCTimestamp list, ds : Duration list, n : int) : string list {
  return case what
    {"t - t": texts(map(ts, {t | t - hd(ts)}))}
    {"and back": texts(map(ts, {t | (t - hd(ts)) + hd(ts)}))}
    {"t + d": texts([hd(ts) + hd(ds)])}
    {"t - d": texts([hd(ts) - hd(ds)])}
    {"d + d": texts([sum(ds)])}
    {"d - d": texts([hd(ds) - nth(1, ds)])}
    {"-d": texts([-hd(ds)])}
    {"units": texts([seconds(n), milliseconds(n)])}
    {"to seconds": texts([toSeconds(hd(ds))])}
    {"to milliseconds": texts([toMilliseconds(hd(ds))])}
    {"t + seconds": texts([hd(ts) + seconds(n)])}
    {"t + days": texts([hd(ts) + Duration(0, 0, n, 0, 0, 0)])}
    {"order t": ordered(ts)}
    {_: ordered(ds)}
}
"""


def fraction_text(seconds: Fraction) -> str:
    digits = f"{int(seconds % 1 * 10**12):012}"
    while digits.endswith("000"):
        digits = digits[:-3]
    return f".{digits}" if digits else ""


def timestamp(seconds: Fraction) -> str:
    cycles, rest = divmod(int(seconds), CYCLE)
    moment = datetime(2000, 1, 1) + timedelta(seconds=rest)
    year = moment.year - 2000 + 400 * cycles
    return f"{year:04}{moment:%m%d-%H:%M:%S}{fraction_text(seconds)}"


def duration(seconds: Fraction) -> str:
    days, rest = divmod(int(abs(seconds)), DAY)
    clock = datetime(2000, 1, 1) + timedelta(seconds=rest)
    return ("-" * (seconds < 0) + f"P{days // 360:04}-{days // 30 % 12:02}-{days % 30:02}"
            f"T{clock:%H:%M:%S}{fraction_text(abs(seconds))}")


def timestamp_answer(seconds: Fraction) -> object:
    return [timestamp(seconds)] if 0 <= seconds < END else Fails("outside the years 0 to 9999")


def duration_answer(seconds: Fraction) -> object:
    return [duration(seconds)] if -INT_LIMIT <= seconds < INT_LIMIT else Fails("overflow")


def count_answer(units: Fraction) -> object:
    return [str(units // 1)] if -INT_LIMIT <= units < INT_LIMIT else Fails("overflow")


def ordered(values: list[Fraction]) -> list[Fraction]:
    return [*sorted(values), *sorted(set(values)), min(values),
            *(value for value in values if value < values[0])]


def some_fraction(choices: random.Random) -> Fraction:
    scale = 10**choices.choice([0, 0, 3, 3, 6, 9, 12])
    return Fraction(choices.choice([1 % scale, scale - 1, choices.randrange(scale)]), scale)


def some_moment(choices: random.Random) -> Fraction:
    year = choices.choice([0, 100, 399, choices.randrange(400)])
    start = datetime(2000 + year, choices.choice([1, 3, choices.randint(1, 12)]), 1)
    whole = (start - datetime(2000, 1, 1)) // timedelta(seconds=1)
    whole += CYCLE * choices.choice([0, 5, 24, choices.randrange(25)])
    whole += choices.choice([0, -1, choices.randrange(31 * DAY)])
    return whole % END + some_fraction(choices)


def some_count(choices: random.Random) -> int:
    spread = [choices.randrange(-2**bits, 2**bits) for bits in (2, 8, 25, 33, 39, 63)]
    return choices.choice([0, -1, INT_LIMIT - 1, -INT_LIMIT, 10000 * 360 * DAY, *spread])


def round_of_cases(choices: random.Random) -> list[Case]:
    ts = [some_moment(choices) for _ in range(6)]
    ds = [some_count(choices) + some_fraction(choices) for _ in range(8)]
    n, days = some_count(choices), choices.randrange(2**choices.randrange(22))
    t, d, e = ts[0], ds[0], ds[1]

    def case(what: str, wanted: object, count: int = 2, number: int = n) -> Case:
        return [what, list(map(timestamp, ts)), list(map(duration, ds[:count])), number], wanted

    return [case("t - t", [duration(each - t) for each in ts]),
            case("and back", list(map(timestamp, ts))),
            case("t + d", timestamp_answer(t + d)),
            case("t - d", timestamp_answer(t - d)),
            case("d + d", duration_answer(d + e)),
            case("d - d", duration_answer(d - e)),
            case("-d", duration_answer(-d)),
            case("units", [duration(Fraction(n)), duration(Fraction(n, 1000))]),
            case("to seconds", count_answer(d)),
            case("to milliseconds", count_answer(d * 1000)),
            case("t + seconds", timestamp_answer(t + n)),
            case("t + days", timestamp_answer(t + days * DAY), number=days),
            case("order t", list(map(timestamp, ordered(ts)))),
            case("order d", list(map(duration, ordered(ds))), count=len(ds))]


def check(seed: int) -> None:
    choices = random.Random(seed)
    compare(PROGRAM, [case for _ in range(ROUND_COUNT) for case in round_of_cases(choices)])


check(int(sys.argv[1]))
