"""Who may see and change what. Pages, form choices, the API, the admin, files and jobs ask here."""

from enum import Enum, auto
from typing import Any, ClassVar, Self

from django.core.exceptions import PermissionDenied
from django.db import models


class Access(Enum):
    VIEW = auto()
    EDIT = auto()
    MANAGE = auto()
    REVIEW = auto()
    """A verifier's. No role in a company has it."""


class ScopedQuerySet(models.QuerySet[Any]):
    def for_user(self, user: Any, access: Access = Access.VIEW) -> Self:
        """`User.companies` holds the rule; a model only says how to reach its company."""
        if not user.is_authenticated:
            return self.none()
        return self.filter(self.model.scope(user, access))


class Scoped(models.Model):
    """A model whose rows belong to a company. Query it with `objects.for_user(user)`."""

    company_path: ClassVar[str] = "company"
    """The lookup from the model to the company that owns it, such as "ship__company"."""
    also_seen_by: ClassVar[str | None] = None
    """The lookup to a second company, which may view the row but not change it."""

    objects = ScopedQuerySet.as_manager()

    class Meta:
        abstract = True

    @classmethod
    def scope(cls, user: Any, access: Access) -> models.Q:
        companies = user.companies(access)
        scope = models.Q(**{f"{cls.company_path}__in": companies})
        if cls.also_seen_by and access is Access.VIEW:
            scope |= models.Q(**{f"{cls.also_seen_by}__in": companies})
        return scope

    def owning_company_id(self) -> int | None:
        *relations, company_field = self.company_path.split("__")
        related: Any = self
        for relation in relations:
            related = getattr(related, relation)
        return related.serializable_value(company_field)

    def allows(self, user: Any, access: Access) -> bool:
        return user.companies(access).filter(pk=self.owning_company_id()).exists()

    def require(self, user: Any, access: Access) -> None:
        if not self.allows(user, access):
            raise PermissionDenied("Your role does not allow this.")


def within_scope(queryset: models.QuerySet[Any], user: Any) -> models.QuerySet[Any]:
    """Keeps the rows that the user may see. A public model, such as ports, is left whole."""
    return queryset.for_user(user) if isinstance(queryset, ScopedQuerySet) else queryset
