from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fueleu.accounts.models import User
from fueleu.accounts.views import user_of
from fueleu.web.actions import Action, act, chosen, posted, valid
from fueleu.web.exporting import exported
from fueleu.web.live import render_live
from fueleu.web.pages import page_of, visible_or_404
from fueleu.web.scoping import Access
from reports.forms import GramsField, PoolForm
from reports.models import Pool, PoolMember, ShipYear, Statement
from reports.statements.service import request_pool_statement
from reports.views.statements import statement_state
from reports.workflow import pools


def pool_list(request: HttpRequest) -> HttpResponse:
    by = user_of(request)
    if request.method == "POST":
        by.require_anywhere(Access.EDIT)
    form = PoolForm(*posted(request, "add"), user=by, initial={"year": timezone.now().year - 1})
    add: Action = lambda: redirect(pools.create_pool(valid(form).instance, by=by)), ""
    visible = Pool.objects.for_user(by).select_related("company", "verifier")
    context = {
        "form": form,
        "page": page_of(request, visible),
        "may_edit": by.companies(Access.EDIT).exists(),
    }
    return (
        act(request, {"add": add})
        or exported(request, visible)
        or render(request, "reports/pools.html", context)
    )


def members_of(pool: Pool) -> list[PoolMember]:
    return list(pool.members.select_related("ship_year__ship", "ship_year__company"))


def pool_context(pool: Pool) -> dict[str, Any]:
    members = members_of(pool)
    return {
        "pool": pool,
        "members": members,
        "entering_g": sum(member.entering_g for member in members),
        "leaving_g": sum(member.leaving_g for member in members),
        "parties": list(pool.parties.select_related("company")),
    }


def _candidates(pool: Pool, by: User) -> Any:
    own = ShipYear.objects.for_user(by, Access.EDIT).filter(year=pool.year, pooled=None)
    in_pool = own.filter(company__in=pool.parties.values("company")).exclude(balance_g=None)
    return in_pool.select_related("ship").defer("report_json")


def _typed_allocation(request: HttpRequest, pool: Pool) -> dict[int, int]:
    allocation = {}
    for member in members_of(pool):
        try:
            allocation[member.pk] = (
                GramsField().clean(request.POST.get(f"leaving-{member.pk}")) or 0
            )
        except ValidationError as error:
            raise ValidationError(f"{member}: {error.messages[0]}") from error
    return allocation


def _actions(request: HttpRequest, pool: Pool) -> dict[str, Action]:
    by, data = user_of(request), request.POST

    def add() -> None:
        ids = [pk for pk in data.getlist("ship_year") if pk.isdecimal()]
        pools.add_ships(pool, _candidates(pool, by).filter(pk__in=ids), by=by)

    def confirm() -> None:
        version = int(data["version"]) if data.get("version", "").isdecimal() else 0
        pools.confirm(pool, chosen(request, by.companies()), version, by=by)

    def delete() -> HttpResponse:
        pools.delete_pool(pool, by=by)
        return redirect("pools")

    return {
        "add": (add, ""),
        "invite": (lambda: pools.invite(pool, data.get("company", ""), by=by), "Invited."),
        "remove": (lambda: pools.remove_ship(chosen(request, pool.members.all()), by=by), ""),
        "suggest": (lambda: pools.allocate(pool, by=by), "The dearest deficits are cleared first."),
        "allocate": (
            lambda: pools.allocate(pool, _typed_allocation(request, pool), by=by),
            "Saved.",
        ),
        "confirm": (confirm, "Confirmed."),
        "approved": (
            lambda: pools.record_approval(pool, data.get("verifier", ""), by=by),
            "Recorded as verified outside.",
        ),
        "delete": (delete, "The pool is deleted."),
        "statement": (lambda: request_pool_statement(pool), ""),
    }


def pool_page(request: HttpRequest, pk: int) -> HttpResponse:
    pool, by = visible_or_404(Pool, request, pk=pk), user_of(request)
    if response := act(request, _actions(request, pool)):
        return response
    pdf = statement_state(kind=Statement.Kind.POOL, pool=pool)

    def context() -> dict[str, Any]:
        shown, is_open = pool_context(pool), pool.state != Pool.State.VERIFIED
        return shown | {
            "pdf": pdf,
            "is_open": is_open,
            "faults": pools.faults_of(pool, shown["members"]) if is_open else [],
            "organises": is_open and pool.allows(by, Access.EDIT),
            "edited": list(by.companies(Access.EDIT)) if is_open else [],
            "managed": list(by.companies(Access.MANAGE)) if is_open else [],
            "candidates": _candidates(pool, by) if is_open else [],
        }

    confirmations = list(pool.parties.values_list("confirmed_by"))
    state = pool.version, pool.state, confirmations, pdf
    return render_live(request, "reports/pool.html", state, context)
