"""Which tables apply to a ship. `tables.toml` names these functions."""

from collections.abc import Callable
from dataclasses import dataclass

from fueleu.rules.vocabulary import OpsEquipment, ShipType
from reports.monitoring.subject import Subject


@dataclass(frozen=True)
class Need:
    not_applicable: str = ""
    """Why the records rule the table out. It is then not asked for."""
    may_decline: bool = False
    """The records cannot tell, so the operator fills it in or says why it does not apply."""
    is_voluntary: bool = False


REQUIRED, OPEN = Need(), Need(may_decline=True)


def _has_shore_equipment(subject: Subject) -> bool:
    return subject.technical.ops_equipment != OpsEquipment.NONE


def shore_power_duty(subject: Subject) -> Need:
    kind = ShipType(subject.ship.ship_type)
    if kind is ShipType.CONTAINER or kind.is_passenger_ship:
        return REQUIRED
    return Need("The ship is neither a container ship nor a passenger ship.")


def shore_equipment(subject: Subject) -> Need:
    if (duty := shore_power_duty(subject)).not_applicable:
        return duty
    return REQUIRED if _has_shore_equipment(subject) else OPEN


def technology_instead_of_shore_power(subject: Subject) -> Need:
    if subject.technologies:
        return REQUIRED
    if (duty := shore_power_duty(subject)).not_applicable:
        return duty
    return Need("The ship uses shore power.") if _has_shore_equipment(subject) else OPEN


def shore_power(subject: Subject) -> Need:
    if _has_shore_equipment(subject):
        return REQUIRED
    return Need("The ship has no shore power equipment.")


def zero_emission(subject: Subject) -> Need:
    return REQUIRED if subject.technologies else Need("The ship has no zero-emission technology.")


def electricity(subject: Subject) -> Need:
    if _has_shore_equipment(subject) or subject.technologies:
        return REQUIRED
    return Need("The ship has neither shore power equipment nor a zero-emission technology.")


def wind(subject: Subject) -> Need:
    return REQUIRED if subject.technical.wind_power_kw else Need("The ship has no wind propulsion.")


def ice(subject: Subject) -> Need:
    """A ship may claim the deduction for its ice class alone, until it logs a distance in ice."""
    if not subject.technical.claims_ice:
        return Need("The ship claims no deduction for sailing in ice.")
    return REQUIRED if subject.has_sailed_in_ice else OPEN


CONDITIONS: dict[str, Callable[[Subject], Need]] = {
    "": lambda subject: REQUIRED,
    "if_applicable": lambda subject: OPEN,
    "voluntary": lambda subject: Need(is_voluntary=True),
    "shore_power_duty": shore_power_duty,
    "shore_equipment": shore_equipment,
    "technology_instead_of_shore_power": technology_instead_of_shore_power,
    "shore_power": shore_power,
    "zero_emission": zero_emission,
    "electricity": electricity,
    "wind": wind,
    "ice": ice,
}
