"""Ways in which a year's records get damaged. Each takes the records and a seeded Random."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal

from fueleu.rules.records import new_year
from tests.support.clean_years import AUXILIARY, BOILER, MAIN, YEAR
from tests.support.rules_input import place

OPENS, CLOSES = new_year(YEAR), new_year(YEAR + 1)
SHRUNK_TO = ("0", "0.001", "0.1", "0.3")
"""The parts of the fuel that are left. A milder loss can hide in the noise of these logs."""


@dataclass(frozen=True)
class Damage:
    do: Callable
    must_block: bool


DAMAGES = {}


def damage(*, must_block=False):
    def register(function):
        DAMAGES[function.__name__] = Damage(function, must_block)
        return function

    return register


def some_period(random):
    length = timedelta(days=random.choice((1, 2, 7, 30, 90)))
    start = OPENS + (CLOSES - OPENS - length) * random.random()
    return start, start + length


def some_voyage(records, random):
    index = some_stop(records, random)
    return records.stops[index].departure, records.stops[index + 1].arrival


def some_stop(records, random):
    inner = range(1, len(records.stops) - 1)
    return random.choice([n for n in inner if OPENS < records.stops[n].arrival < CLOSES])


def some_entries(records, random):
    """A period, a voyage, three months of the year, or days scattered over it."""
    kind = random.choice(("period", "period", "voyage", "months", "scattered"))
    if kind == "months":
        months = random.sample(range(1, 13), 3)
        return {entry.id for entry in records.entries if entry.start.month in months}
    if kind == "scattered":
        return {entry.id for entry in records.entries if random.random() < 0.05}
    start, end = some_period(random) if kind == "period" else some_voyage(records, random)
    return {entry.id for entry in records.entries if entry.end > start and entry.start < end}


def with_entries(records, chosen, change):
    entries = (change(entry) if entry.id in chosen else entry for entry in records.entries)
    return replace(records, entries=tuple(filter(None, entries)))


def with_lines(records, chosen, change):
    def changed(entry):
        return replace(entry, lines=tuple(filter(None, map(change, entry.lines))))

    return with_entries(records, chosen, changed)


def with_stop(records, index, **changes):
    stops = list(records.stops)
    stops[index] = replace(stops[index], **changes)
    return replace(records, stops=tuple(stops))


def shrunk(records, chosen, part):
    return with_lines(records, chosen, lambda line: replace(line, tonnes=line.tonnes * part))


def without(records, start, end):
    return replace(
        records,
        entries=tuple(one for one in records.entries if one.end <= start or one.start >= end),
        stops=tuple(one for one in records.stops if one.end <= start or one.start >= end),
    )


def some_part(random):
    return Decimal(random.choice(SHRUNK_TO))


@damage(must_block=True)
def drop_entries(records, random):
    return with_entries(records, some_entries(records, random), lambda entry: None)


@damage(must_block=True)
def drop_a_period_with_its_stops(records, random):
    return without(records, *some_period(random))


@damage(must_block=True)
def drop_a_round_trip(records, random):
    first = records.stops[some_stop(records, random)]
    again = (one for one in records.stops if one.place == first.place and one.start > first.start)
    return without(records, first.end, next(again, records.stops[-1]).end)


@damage(must_block=True)
def drop_the_start(records, random):
    return without(records, new_year(YEAR - 1), OPENS + timedelta(random.choice((1, 3, 20, 150))))


@damage(must_block=True)
def drop_the_end(records, random):
    return without(records, CLOSES - timedelta(random.choice((1, 3, 20, 150))), new_year(YEAR + 2))


@damage(must_block=True)
def drop_a_stop(records, random):
    dropped = records.stops[some_stop(records, random)]
    return replace(records, stops=tuple(one for one in records.stops if one is not dropped))


@damage()
def drop_a_stop_and_every_trace_of_it(records, random):
    stops = drop_a_stop(records, random).stops
    return replace(records, stops=tuple(replace(s, came_from=None, bound_for=None) for s in stops))


@damage(must_block=True)
def drop_a_time_of_a_stop(records, random):
    blank = {random.choice(("arrival", "departure")): None}
    return with_stop(records, some_stop(records, random), **blank)


@damage(must_block=True)
def blank_the_fuel(records, random):
    return with_lines(records, some_entries(records, random), lambda line: None)


@damage(must_block=True)
def blank_fuel_and_distance(records, random):
    def blank(entry):
        return replace(entry, lines=(), distance_nm=Decimal(0))

    return with_entries(records, some_entries(records, random), blank)


@damage(must_block=True)
def blank_the_main_engine(records, random):
    chosen = some_entries(records, random)
    return with_lines(records, chosen, lambda line: None if line.consumer_id == MAIN else line)


@damage()
def blank_a_lesser_consumer(records, random):
    chosen, silent = some_entries(records, random), random.choice((AUXILIARY, BOILER))
    return with_lines(records, chosen, lambda line: None if line.consumer_id == silent else line)


@damage()
def lose_a_consumer_for_the_rest_of_the_year(records, random):
    since = OPENS + timedelta(random.randint(100, 350))
    chosen = {entry.id for entry in records.entries if entry.start > since}
    silent = random.choice((MAIN, AUXILIARY, BOILER))
    return with_lines(records, chosen, lambda line: None if line.consumer_id == silent else line)


@damage()
def blank_the_largest_line(records, random):
    def blank(entry):
        return replace(entry, lines=tuple(sorted(entry.lines, key=lambda line: line.tonnes)[:-1]))

    return with_entries(records, some_entries(records, random), blank)


@damage()
def shrink_the_fuel(records, random):
    return shrunk(records, some_entries(records, random), some_part(random))


@damage()
def shrink_the_main_engine(records, random):
    part = some_part(random)

    def shrink(line):
        return replace(line, tonnes=line.tonnes * part) if line.consumer_id == MAIN else line

    return with_lines(records, some_entries(records, random), shrink)


@damage()
def shrink_fuel_and_distance(records, random):
    """Of a whole voyage. On a single day, it cannot be told from some hours of drifting."""
    start, end = some_voyage(records, random)
    chosen, part = {e.id for e in records.entries if start <= e.start < end}, some_part(random)
    records = shrunk(records, chosen, part)
    return with_entries(records, chosen, lambda e: replace(e, distance_nm=e.distance_nm * part))


@damage()
def shrink_the_whole_year(records, random):
    return shrunk(records, {entry.id for entry in records.entries}, Decimal("0.1"))


@damage()
def count_fuel_three_times(records, random):
    start, end = some_voyage(records, random)
    return shrunk(records, {e.id for e in records.entries if start <= e.start < end}, 3)


@damage()
def log_the_main_engines_fuel_under_the_boiler(records, random):
    def moved(line):
        return replace(line, consumer_id=BOILER) if line.consumer_id == MAIN else line

    return with_lines(records, some_entries(records, random), moved)


@damage()
def give_distances_in_kilometres(records, random):
    def in_km(entry):
        return replace(entry, distance_nm=entry.distance_nm * Decimal("1.852"))

    return with_entries(records, some_entries(records, random), in_km)


@damage()
def move_a_voyages_fuel_to_the_next(records, random):
    index = some_stop(records, random) - 1
    left, reached, following = records.stops[index : index + 3]
    giving = [e for e in records.entries if left.end <= e.start < reached.start]
    taking = [e for e in records.entries if reached.end <= e.start < following.start]
    given_t, had_t = (sum(x.tonnes for e in one for x in e.lines) for one in (giving, taking))
    part = some_part(random)
    records = shrunk(records, {entry.id for entry in giving}, part)
    return shrunk(records, {entry.id for entry in taking}, 1 + given_t * (1 - part) / had_t)


@damage()
def shift_entries_out_of_the_year(records, random):
    def a_year_later(entry):
        return replace(entry, start=entry.start + timedelta(730), end=entry.end + timedelta(730))

    return with_entries(records, some_entries(records, random), a_year_later)


@damage()
def shift_a_stop(records, random):
    """Its arrival, its departure or both, as far as the stops beside it allow."""
    index = some_stop(records, random)
    before, stop, after = records.stops[index - 1 : index + 2]
    shift = timedelta(hours=random.choice((-96, -24, -12, 12, 24, 96)))
    moved = random.choice((("arrival",), ("departure",), ("arrival", "departure")))
    times = {"arrival": stop.arrival, "departure": stop.departure}
    times |= {name: times[name] + shift for name in moved}
    is_in_order = before.end < times["arrival"] < times["departure"] < after.start
    return with_stop(records, index, **times) if is_in_order else records


@damage()
def mistype_a_port(records, random):
    other = place(random.choice(("GBFXT", "TRIST", "FRLEH", "USNYC")))
    return with_stop(records, some_stop(records, random), place=other)


@damage()
def split_entries_and_lose_the_second_half(records, random):
    def first_half(entry):
        lines = tuple(replace(line, tonnes=line.tonnes / 2) for line in entry.lines)
        middle = entry.start + (entry.end - entry.start) / 2
        return replace(entry, end=middle, lines=lines, distance_nm=entry.distance_nm / 2)

    return with_entries(records, some_entries(records, random), first_half)


@damage()
def split_a_voyage_at_a_call_that_never_was(records, random):
    start, end = some_voyage(records, random)
    when = random.choice([entry.end for entry in records.entries if start < entry.end <= end])
    call = replace(records.stops[0], id=0, place=place("GBFXT"), came_from=None, bound_for=None)
    call = replace(call, arrival=when - timedelta(minutes=1), departure=when)
    return replace(records, stops=tuple(sorted((*records.stops, call), key=lambda one: one.start)))


@damage()
def merge_entries_across_stops(records, random):
    start, end = some_period(random)
    run = [entry for entry in records.entries if entry.end > start and entry.start < end]
    merged = replace(
        run[0],
        end=run[-1].end,
        lines=tuple(line for entry in run for line in entry.lines),
        distance_nm=sum(entry.distance_nm for entry in run),
    )
    return with_entries(records, {e.id for e in run}, lambda e: merged if e is run[0] else None)


@damage()
def stretch_an_entry_over_a_gap(records, random):
    start, end = some_voyage(records, random)
    run = [entry for entry in records.entries if start <= entry.start < end]
    run = run[random.randrange(len(run)) :][: random.choice((4, 8))]
    stretched = replace(run[0], end=run[-1].end)
    return with_entries(records, {e.id for e in run}, lambda e: stretched if e is run[0] else None)
