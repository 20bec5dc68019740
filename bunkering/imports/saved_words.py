"""The meanings that a company has given to its own words. They hold for every later import."""

from django.core.exceptions import ValidationError

from bunkering.imports.mapping.cues import cues_of
from bunkering.imports.words import NONE, Group, blend_of, fuel_label, fuel_named, squeezed
from bunkering.models import WordMeaning
from fueleu.accounts.models import Company
from fueleu.rules.rulesets import fuel_choices
from fueleu.rules.vocabulary import ShipType
from ships.fields import bare_imo, flag_choices, validate_imo
from ships.models import FuelConsumer
from ships.ports import port_label, resolve_port

Choices = list[tuple[str, str]]
LONGEST_WORD = 200
USUAL_BLENDS = (7, 10, 20, 24, 30, 50)


def company_words(company: Company) -> dict[tuple[str, str], str]:
    saved = WordMeaning.objects.filter(company=company).values_list("group", "key", "meaning")
    return {(group, key): meaning for group, key, meaning in saved}


def blend_choices(word: str) -> Choices:
    """For a word such as B30, or "bio blend"."""
    cues = cues_of([word])
    usual = USUAL_BLENDS if cues.has("blend", "biofuel") else ()
    blends = [
        blend_of(base, percent, added)
        for percent in ((cues.bio_percent,) if cues.bio_percent else usual)
        for added in ("biodiesel", "hvo")
        for base in ("vlsfo", "hfo", "lfo", "mdo")
    ]
    return [(blend, fuel_label(blend)) for blend in blends]


def meanings_of(group: str, word: str) -> Choices:
    """What a word may stand for. A port or a ship may be any, so they have no list."""
    match group:
        case Group.FUEL:
            return [*blend_choices(word), *fuel_choices(), (NONE, "Not a fuel")]
        case Group.EVENT:
            return [
                ("arrival", "Arrival at the berth"),
                ("departure", "Departure from the berth"),
                ("passage-begins", "Beginning of the sea passage"),
                ("passage-ends", "End of the sea passage"),
                (NONE, "None of these"),
            ]
        case Group.CONSUMER:
            return [*FuelConsumer.Role.choices, (NONE, "Not one consumer")]
        case Group.SHIP_TYPE:
            return ShipType.choices()
        case Group.FLAG:
            return flag_choices()
    return []


def label_of(saved: WordMeaning) -> str:
    if saved.group == Group.PORT:
        return "Not a port" if saved.meaning == NONE else port_label(saved.meaning)
    if saved.group == Group.SHIP:
        return f"IMO {saved.meaning}"
    return dict(meanings_of(saved.group, saved.word)).get(saved.meaning, saved.meaning)


def remember_word(company: Company, group: str, word: str, meaning: str) -> None:
    if group not in list(Group):
        raise ValidationError(f'There is no group "{group}". Use one of: {", ".join(Group)}.')
    if not 0 < len(squeezed(word)) <= LONGEST_WORD:
        raise ValidationError(f'"{word[:40]}" cannot be remembered as a word.')
    if group == Group.PORT:
        meaning = meaning if meaning == NONE else resolve_port(meaning)
    elif group == Group.SHIP:
        validate_imo(meaning := bare_imo(meaning))
    else:
        meaning = (group == Group.FUEL and fuel_named(meaning)) or meaning
        values = [value for value, _ in meanings_of(group, word)]
        if meaning not in values:
            raise ValidationError(
                f'"{word}" cannot mean "{meaning}". Use one such as: {", ".join(values[:12])}.'
            )
    WordMeaning.objects.update_or_create(
        company=company,
        group=group,
        key=squeezed(word),
        defaults={"word": word[:LONGEST_WORD], "meaning": meaning},
    )
