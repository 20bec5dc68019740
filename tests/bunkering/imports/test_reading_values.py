"""A column's figures decide what it is, or the import asks."""

from itertools import accumulate

import pytest

from bunkering.imports.mapping import suggest
from bunkering.imports.sheets import Sheet
from tests.support.own_files import burnt, csv_of, sailed, spans, suggested

MAIN = [24.1, 25.3, 22.8, 26.4, 23.5, 25.9, 21.7, 24.6, 26.2, 22.3]
AUXILIARY = [2.1, 2.4, 1.9, 2.6, 2.2, 2.8, 2.0, 2.3, 2.7, 2.5]
SMALL = [0.4, 0, 0.7, 0, 0, 0.5, 0, 0.9, 0, 0.6]
MILES = [290, 301, 275, 310, 288, 305, 270, 296, 308, 281]
MAIN_T, AUXILIARY_T, SMALL_T, SAILED = 242.8, 23.5, 3.1, 2924


def plus(*columns):
    return [round(sum(row), 2) for row in zip(*columns, strict=True)]


def running(column, first=0):
    return [round(first + tonnes, 2) for tonnes in accumulate(column)]


def stock(*columns):
    return [round(900 - tonnes, 2) for tonnes in accumulate(plus(*columns))]


def times(column, factor):
    return [round(figure * factor, 2) for figure in column]


def rows_of(columns):
    columns = {"Date (UTC)": [f"2025-03-{day} 12:00" for day in range(13, 23)]} | columns
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


BOTH = {"ME HFO": MAIN, "AE HFO": AUXILIARY}
BOTH_T = {"hfo": MAIN_T + AUXILIARY_T}
READ = {
    "a stock under a bare grade": (BOTH | {"HFO (t)": stock(MAIN, AUXILIARY)}, BOTH_T),
    "a total that does not say so": (BOTH | {"HFO (t)": plus(MAIN, AUXILIARY)}, BOTH_T),
    "a running total that does not say so": (
        BOTH | {"HFO voyage": running(plus(MAIN, AUXILIARY))},
        BOTH_T,
    ),
    "a consumer with an odd name": (
        BOTH | {"Hotel set HFO cons": SMALL},
        {"hfo": MAIN_T + AUXILIARY_T + SMALL_T},
    ),
    "a total with a consumer that has no column": (
        {"ME HFO": MAIN, "Total HFO": plus(MAIN, AUXILIARY)},
        BOTH_T,
    ),
    "heating that the stock shows to be inside the boiler's": (
        {"Boiler HFO": AUXILIARY, "Cargo heating HFO": SMALL, "HFO ROB": stock(AUXILIARY)},
        {"hfo": AUXILIARY_T},
    ),
    "heating that the stock shows to be further fuel": (
        {"Boiler HFO": AUXILIARY, "Cargo heating HFO": SMALL, "HFO ROB": stock(AUXILIARY, SMALL)},
        {"hfo": AUXILIARY_T + SMALL_T},
    ),
    "a diesel generator that burns heavy fuel": (
        {"Main engine": MAIN, "Diesel generator": AUXILIARY, "HFO ROB": stock(MAIN, AUXILIARY)},
        BOTH_T,
    ),
    "by consumer and by grade": (
        {
            "ME cons": plus(MAIN, SMALL),
            "AE cons": AUXILIARY,
            "HFO cons": MAIN,
            "MGO cons": plus(AUXILIARY, SMALL),
        },
        {"hfo": MAIN_T, "mdo": AUXILIARY_T + SMALL_T},
    ),
    "only a meter": ({"ME HFO counter (t)": running(MAIN, 7000)}, {"hfo": MAIN_T - MAIN[0]}),
    "a meter beside its differences": (
        {"HFO (t)": running(MAIN, 7000), "HFO diff.": MAIN},
        {"hfo": MAIN_T},
    ),
    "opening, out and closing": (
        {
            "HFO start": [900, *stock(MAIN)[:-1]],
            "HFO out": MAIN,
            "HFO end": stock(MAIN),
            "nm": MILES,
        },
        {"hfo": MAIN_T},
    ),
    "a slip in one stock": (
        {"ME HFO": MAIN, "HFO ROB": [*stock(MAIN)[:5], 0.5 + stock(MAIN)[5], *stock(MAIN)[6:]]},
        {"hfo": MAIN_T},
    ),
    "a voyage's total that starts again": (
        {"HFO since departure": running(MAIN[:5]) + running(MAIN[5:])},
        {"hfo": MAIN_T},
    ),
    "a column of units": ({"HFO cons": times(MAIN, 1000), "Unit": ["kg"] * 10}, {"hfo": MAIN_T}),
    "a rate for an hour": ({"HFO cons (t/h)": [1.5] * 10}, {"hfo": 360}),
    "JSON in a cell": (
        {"FUEL_CONSUMPTION": [f'{{"HFO": {tonnes}, "MGO": 1}}' for tonnes in MAIN]},
        {"hfo": MAIN_T, "mdo": 10},
    ),
    "a fuel named only when it changes": (
        {"Fuel": ["HFO", *[""] * 8, "MGO"], "ME cons": MAIN},
        {"hfo": MAIN_T - MAIN[-1], "mdo": MAIN[-1]},
    ),
    "a forecast row": (
        {"Status": [*["Actual"] * 9, "Forecast"], "ME HFO": MAIN},
        {"hfo": MAIN_T - MAIN[-1]},
    ),
    "fuel written as negative": ({"HFO consumed": times(MAIN, -1)}, {"hfo": MAIN_T}),
    "only a running total": ({"HFO consumed": running(MAIN)}, {"hfo": MAIN_T}),
    "only a stock": ({"HFO ROB": stock(MAIN)}, {"hfo": MAIN_T - MAIN[0]}),
    "a volume and its density": (
        {"ME HFO (m3)": MAIN, "Density": [0.95] * 10},
        {"hfo": MAIN_T * 0.95},
    ),
    "the same in litres": ({"ME HFO (t)": MAIN, "ME HFO (l)": times(MAIN, 1050)}, {"hfo": MAIN_T}),
    "warranted figures, CO2 and an equivalent": (
        {
            "ME HFO": MAIN,
            "Warranted HFO cons": [25] * 10,
            "CO2 (t)": times(MAIN, 3.114),
            "MGO equivalent (t)": times(MAIN, 0.95),
        },
        {"hfo": MAIN_T},
    ),
    "a blend that its heading spells out": (
        {"ME VLSFO B30": MAIN},
        {"vlsfo": MAIN_T * 0.7, "biodiesel": MAIN_T * 0.3},
    ),
}
ASKED = {
    "two measures of one fuel": (
        {"HFO cons by meter": MAIN, "HFO cons by sounding": times(MAIN, 1.05)},
        "counted twice",
    ),
    "heating that nothing places": (
        {"Boiler HFO": AUXILIARY, "Cargo heating HFO": SMALL},
        "counted twice",
    ),
    "a stock that falls by more": (
        {"AE HFO": AUXILIARY, "HFO ROB": stock(MAIN, AUXILIARY)},
        "Is a column of fuel missing",
    ),
    "a stock headed as burnt": ({"ME HFO burnt": times(stock(MAIN), 0.3)}, "like a stock"),
    "kilograms that do not say so": ({"ME HFO": times(MAIN, 1000)}, "in which unit"),
    "a small column of biofuel": ({"VLSFO cons": MAIN, "Biofuel cons": AUXILIARY}, "Which fuel"),
    "energy instead of mass": (BOTH | {"LNG cons (MMBtu)": MILES}, "Its unit"),
    "figures that climb and start again": (
        {"HFO cons": running(MAIN[:4]) + running(MAIN[4:7]) + running(MAIN[7:])},
        "running total",
    ),
    "two figures in a cell": (BOTH | {"MGO cons ME/AE": ["1/2"] * 10}, "not plain numbers"),
    "no grade": ({"ME cons (t)": MAIN}, "Which fuel"),
    "two grades in one column": ({"ME VLSFO / MGO (t)": MAIN}, "Which fuel"),
    "a volume with no density": ({"ME HFO (m3)": MAIN}, "density"),
    "tonnes of something unknown": (BOTH | {"Qxz (t)": SMALL}, '"Qxz (t)" fuel burnt'),
    "only an estimate": ({"AE MGO": AUXILIARY, "ME HFO est. cons": MAIN}, "No other column"),
    "a distance that no ship sails": (BOTH | {"Distance": times(MILES, 9)}, "50 knots"),
}


@pytest.mark.parametrize("case", READ)
def test_each_tonne_counts_once(company, ship, case):
    columns, tonnes = READ[case]
    assert not suggested(company, csv_of(rows_of(columns))).errors
    assert burnt() == pytest.approx(tonnes)


@pytest.mark.parametrize("case", ASKED)
def test_it_asks_and_stores_nothing(company, ship, case):
    columns, words = ASKED[case]
    assert words in " ".join(suggested(company, csv_of(rows_of(columns))).questions)
    assert not spans()


@pytest.mark.parametrize(
    "columns",
    [
        {"Distance since last report": MILES},
        {"Distance": running(MILES), "Day's run": MILES},
        {"Total distance": running(MILES)},
        {"Engine distance": times(MILES, 1.1), "Observed distance": MILES, "DTG": stock(MILES)},
        {"Sea miles": [miles - 10 for miles in MILES], "Manoeuvring miles": [10] * 10},
        {"Speed": [round(miles / 24, 1) for miles in MILES], "Przebieg": MILES},
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_the_distance_sailed(company, ship, columns):
    assert not suggested(company, csv_of(rows_of(BOTH | columns))).errors
    assert sailed() == SAILED


def test_hours_at_sea_are_not_the_reports_hours(company, ship):
    suggested(company, csv_of(rows_of(BOTH | {"Steaming time": [24, 24, 6, 0, *[24] * 6]})))
    assert {(end - start).total_seconds() for start, end in spans()} == {86_400}


def test_every_suggestion_has_its_reason():
    sheet = Sheet(rows_of(BOTH | {"Bunkers": stock(MAIN, AUXILIARY), "RPM": MILES}))
    assert [column.reason for column in suggest(sheet, 0).columns] == [
        "Its values are dates.",
        '"Bunkers" falls by it, with other columns.',
        '"Bunkers" falls by it, with other columns.',
        'It falls by "ME HFO", "AE HFO".',
        "It is not an amount of fuel.",
    ]
