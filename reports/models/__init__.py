from reports.models.statement import Statement
from reports.models.year import Revision, ShipYear

__all__ = ["Revision", "ShipYear", "Statement"]
