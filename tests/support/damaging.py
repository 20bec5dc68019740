"""Strategies that damage bytes and JSON."""

import json

from hypothesis import strategies as st

ODD_JSON = [
    *(None, True, "", "x", [], {}, [None], 0, -1, 1, 0.5, 9999, 10**30, -(10**30), 1e308),
    *("0", "-1", "NaN", "sNaN", "Infinity", "1e-30", "1e15", "1e999999", "1e-999999", "0e999999"),
    *("0001-01-01", "9999-12-31", "0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z"),
    *("2025-06-01T00:00:00", "\x00", "\x1b[2J", "\ud800"),
]
GONE = object()


@st.composite
def damaged_bytes(draw, content):
    """Cut short, or with a few stretches overwritten, dropped or added."""
    chance = draw(st.randoms(use_true_random=True))
    if chance.random() < 0.1:
        return content[: chance.randrange(len(content))]
    damaged = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        start, length = chance.randrange(len(damaged)), chance.choice([1, 1, 2, 8])
        elsewhere = chance.randrange(len(damaged))
        new = chance.choice([chance.randbytes(length), b"9" * length, damaged[elsewhere:][:length]])
        damaged[start : start + chance.choice([length, length, 0, 2 * length])] = new
    return bytes(damaged)


def places_in(value):
    """Each dictionary or list within it, with each of its keys. A long list counts by its ends."""
    if isinstance(value, dict):
        keys = list(value)
    else:
        keys = sorted({0, len(value) - 1}) if isinstance(value, list) and value else []
    for key in keys:
        yield value, key
        yield from places_in(value[key])


@st.composite
def damaged_json(draw, text, most=2):
    """With a few values dropped, or replaced by odd ones."""
    chance, data = draw(st.randoms(use_true_random=True)), json.loads(text)
    for holder, key in chance.sample(list(places_in(data)), chance.randint(1, most)):
        value = chance.choice([*ODD_JSON, GONE])
        if value is GONE and isinstance(holder, dict):
            del holder[key]
        elif value is not GONE:
            holder[key] = value
    return json.dumps(data).encode()
