"""Every URL, with who may read it and who may do what there. Everyone else must be refused."""

from dataclasses import dataclass, field

from fueleu.accounts.models import Company, Membership
from ships.models import Ship
from tests.support.every_record import KINDS

ADMINISTRATOR = {"administrator"}
MANAGERS = ADMINISTRATOR | {"manager"}
EDITORS = MANAGERS | {"editor"}
INSIDERS = EDITORS | {"viewer", "verifier"}
SIGNED_IN = INSIDERS | {"rival", "other verifier"}
EVERYONE = SIGNED_IN | {"anonymous"}
STAFF = ADMINISTRATOR | {"verifier", "other verifier"}
OWN_STAFF = STAFF & INSIDERS
VERIFIER = {"verifier"}
NOBODY = set()


@dataclass
class Url:
    name: str
    args: tuple = ()
    """A name in braces is the id of that record."""
    readers: set | None = None
    """None where there is nothing to read."""
    writes: list = field(default_factory=list)
    """Each is a method, a body, and who may send it."""
    query: str = ""


def post(who, **body):
    return "post", body, who


def buttons(who, *names, **body):
    return [post(who, do=name, **body) for name in names]


SHIP, YEAR = ("{ship}",), ("{sailing}", 2025)

PAGES = [
    *(Url(name, (), SIGNED_IN) for name in ("home", "calculator", "reference", "ports", "jobs")),
    *(Url(name, (2025,), SIGNED_IN) for name in ("fleet", "fleet-forecast")),
    Url("fleet", (2025,), INSIDERS, buttons(INSIDERS, "fleet", "bundle"), "company={company}"),
    Url("fleet", (2025,), SIGNED_IN, query="export=csv"),
    Url("plans", (2025,), EDITORS, buttons(EDITORS, "plan"), "company={company}"),
    Url("plan", ("{plan}",), EDITORS, buttons(EDITORS, "draft", "trades")),
    *(Url(name, SHIP, INSIDERS) for name in ("ship-years", "ship-trail", "ship-ovd")),
    Url("ship-overview", SHIP, INSIDERS),
    Url("verifier-invite", ("{company}",), MANAGERS, [post(MANAGERS, name="New")]),
    Url("invitation", ("MQ", "expired"), EVERYONE),
    Url(
        "surrender",
        ("{company}", 2025),
        INSIDERS,
        buttons(EDITORS, "record", "remove", id="{surrender}"),
    ),
    Url(
        "uk-operator",
        ("{company}", 2026),
        INSIDERS,
        [
            *buttons(EDITORS, "claim", "withdraw", id="{ukfuelclaim}"),
            *buttons(EDITORS, "record", "remove", id="{uksteptaken}"),
        ],
    ),
    Url("weekly-mail", (), SIGNED_IN, [post(SIGNED_IN)]),
    Url("company-price", ("{company}",), None, [post(MANAGERS, regime="ets", price="80")]),
    Url("company-ovd", ("{company}",), INSIDERS),
    Url("ship-position", SHIP, EDITORS, [post(EDITORS)]),
    Url("monitoring-plan", SHIP, INSIDERS, buttons(EDITORS, "copy", "submit")),
    Url("monitoring-plan-particulars", SHIP, INSIDERS, buttons(EDITORS, "particulars")),
    Url("monitoring-plan-table", (*SHIP, "B.8"), INSIDERS, buttons(EDITORS, "ship", "company")),
    Url("monitoring-plan-version", ("{planversion}",), INSIDERS, buttons(MANAGERS, "assessed")),
    Url("ship-handover", SHIP, MANAGERS, buttons(MANAGERS, "offer")),
    Url("partial-report", ("{past_handover}",), INSIDERS, buttons(EDITORS, "submit")),
    Url("ship-year", YEAR, INSIDERS),
    *(
        Url(f"ship-year-{tab}", YEAR, INSIDERS)
        for tab in ("cii", "ets", "comparison", "listings", "forecast", "what-if", "charters")
    ),
    Url("year-filings", YEAR, INSIDERS, buttons(EDITORS, "particulars")),
    Url("year-filing", (*YEAR, "fueleu-report"), INSIDERS),
    Url("handover-filings", ("{past_handover}",), INSIDERS, buttons(EDITORS, "particulars")),
    Url("handover-filing", ("{past_handover}", "fueleu-report"), INSIDERS),
    Url(
        "fleet-filings",
        (2025,),
        INSIDERS,
        [post(MANAGERS, do="particulars"), post(INSIDERS, do="prepare", file="fueleu-report pdf")],
        "company={company}",
    ),
    Url("company-filings", ("{company}", 2025), INSIDERS),
    Url("company-filing", ("{company}", 2025, "mrv-company-report"), INSIDERS),
    Url("filing-file", ("{filingfile}",), INSIDERS),
    Url("submitted-report", ("{submission}",), INSIDERS),
    Url("submitted-partial-report", ("{partialreport}",), INSIDERS),
    Url("year-voyages", YEAR, INSIDERS),
    Url("year-leg", (*YEAR, "20250302T000000Z"), INSIDERS),
    Url("year-gaps", YEAR, INSIDERS, buttons(EDITORS, "estimate", reason="So")),
    Url("ship-year-regime", (*YEAR, "cii"), INSIDERS),
    Url("charter-statement", YEAR, INSIDERS, query="start=2025-01-01&end=2025-02-01&export=xlsx"),
    Url("ship-year-statement", YEAR, None, [post(INSIDERS)]),
    Url(
        "ship-year-review",
        YEAR,
        INSIDERS,
        [
            *buttons(EDITORS, "submit", "explain", "answer", id="{query}", text="So"),
            post(EDITORS, do="answer-entry", id="{registerentry}", text="So"),
            post(EDITORS, do="reopen", text="So"),
            post(MANAGERS, do="verified", verifier="V", verified_on="2026-03-01"),
        ],
    ),
    Url(
        "ship-year-settle",
        YEAR,
        INSIDERS,
        [
            *buttons(EDITORS, "bank", "borrow", "withdraw", id="{flexibilityrequest}"),
            post(EDITORS, do="pay", **{"payment-amount_eur": "1", "payment-paid_on": "2026-06-01"}),
            post(EDITORS, do="document", reference="1", issued_on="2026-06-01", issued_by="State"),
            post(MANAGERS, do="approved", id="{flexibilityrequest}", verifier="V"),
            post(MANAGERS, do="unpay", id="{payment}"),
            post(MANAGERS, do="undocument", id="{compliancedocument}"),
        ],
    ),
    Url(
        "handovers",
        (),
        SIGNED_IN,
        [
            post(MANAGERS, do="cancel", id="{handover}"),
            post(ADMINISTRATOR, do="accept", id="{handover}"),
        ],
    ),
    Url(
        "pools",
        (),
        SIGNED_IN,
        buttons(EDITORS, "add", name="P", year=2025, company="{company}", verifier="{verifier}"),
    ),
    Url(
        "pool",
        ("{pool}",),
        INSIDERS,
        [
            *buttons(EDITORS, "invite", "remove", "suggest", "delete", id="{poolmember}"),
            *buttons(MANAGERS, "confirm", "approved", id="{company}"),
            post(INSIDERS, do="statement"),
        ],
    ),
    Url("imports", (), SIGNED_IN, [post(EDITORS, company="{company}")]),
    Url("import-detail", ("{import}",), INSIDERS, buttons(EDITORS, "confirm", "check", "undo")),
    Url("import-words", (), SIGNED_IN, buttons(EDITORS, "forget", id="{wordmeaning}")),
    Url("import-template", ("ships",), SIGNED_IN),
    Url("import-file", ("{importfile}",), INSIDERS),
    Url("import-mapping", ("{importfile}",), EDITORS, buttons(EDITORS, "save")),
    *(Url(f"logentry-{what}", SHIP, EDITORS, [post(EDITORS)]) for what in ("voyage", "stay")),
    Url("shoreconnection-complete", SHIP, EDITORS, buttons(EDITORS, "complete")),
    Url("stop-purposes", SHIP, EDITORS, [post(EDITORS)]),
    Url("stop-certificate", ("{stop}",), INSIDERS),
    Url("job-retry", ("{job}",), None, [post(EDITORS)]),
    Url("file", ("{file}",), INSIDERS),
    Url("statement-check", ("{token}",), EVERYONE),
    Url("health", (), EVERYONE),
]

ACCOUNTS = [
    *(
        Url(f"account_{name}", (), EVERYONE)
        for name in (
            "login",
            "inactive",
            "reset_password",
            "reset_password_done",
            "reset_password_from_key_done",
        )
    ),
    Url("account_reset_password_from_key", ("1", "wrong"), EVERYONE),
    *(
        Url(f"account_{name}", (), SIGNED_IN)
        for name in ("logout", "reauthenticate", "change_password", "set_password")
    ),
    *(
        Url(f"mfa_{name}", (), SIGNED_IN)
        for name in ("index", "authenticate", "reauthenticate", "activate_totp")
    ),
    # No one here has a second factor to show or to end.
    *(
        Url(f"mfa_{name}", (), NOBODY)
        for name in ("deactivate_totp", "view_recovery_codes", "download_recovery_codes")
    ),
    Url("mfa_generate_recovery_codes", (), SIGNED_IN),
    Url("second-factor-needed", (), SIGNED_IN),
    Url("company-second-factor", ("{company}",), MANAGERS, buttons(MANAGERS, "require", "lift")),
    Url(
        "verifier-second-factor",
        ("{verifier}",),
        OWN_STAFF,
        [*buttons(OWN_STAFF, "require"), *buttons(ADMINISTRATOR, "lift")],
    ),
    # No provider is configured here.
    Url("sso-confirm", (), NOBODY),
    Url("openid_connect_login", ("none",), None, [post(NOBODY)]),
    Url("openid_connect_callback", ("none",), NOBODY),
    Url("first-account", ("wrong",), NOBODY, [post(NOBODY)]),
    Url("tokens", (), SIGNED_IN, [post(INSIDERS, name="T", company="{company}")]),
    Url("token-revoke", ("{apitoken}",), None, [post({"manager"})]),
]

TO_YEAR = {"ship_year": "{shipyear}"}
# For each of the API's other resources: who may create one with which body, and its steps.
SERVICES = {
    "surrender": (
        [
            post(
                EDITORS, company="{company}", year=2025, allowances_t=1, surrendered_on="2026-06-01"
            )
        ],
        {},
    ),
    "uksteptaken": (
        [post(EDITORS, company="{company}", year=2026, step="plan", taken_on="2026-07-01")],
        {},
    ),
    "filingfile": (
        [post(INSIDERS, company="{company}", year=2025, document="fueleu-report", format="pdf")],
        {},
    ),
    "companyparticulars": ([], {}),
    "trailentry": ([], {}),
    "job": ([], {}),
    "allowanceshare": ([], {}),
    "shipyear": (
        [],
        {"explain": post(EDITORS, finding="x", reason="So"), "statement": post(INSIDERS)},
    ),
    "import": (
        [post(EDITORS, company="{company}", files="{upload}")],
        {"confirm": post(EDITORS), "undo": post(EDITORS)},
    ),
    "statement": ([post(INSIDERS, company="{company}", year=2025, kind="fleet")], {}),
    "submission": ([post(EDITORS, **TO_YEAR)], {"reopen": post(EDITORS, text="So")}),
    "query": ([], {"answer": post(EDITORS, text="So")}),
    "registerentry": ([], {"answer": post(EDITORS, text="So")}),
    "flexibilityrequest": (
        [post(EDITORS, kind="bank", **TO_YEAR)],
        {"withdraw": post(EDITORS), "approved": post(MANAGERS, verifier="V")},
    ),
    "outsideverification": (
        [post(MANAGERS, verifier="V", verified_on="2026-03-01", **TO_YEAR)],
        {},
    ),
    "payment": ([post(EDITORS, amount_eur=1, paid_on="2026-06-01", **TO_YEAR)], {}),
    "compliancedocument": (
        [post(EDITORS, reference="1", issued_on="2026-06-01", issued_by="State", **TO_YEAR)],
        {},
    ),
    "handover": (
        [post(MANAGERS, ship="{sailing}", taker="Third Shipping", day="2027-01-01")],
        {"accept": post(ADMINISTRATOR), "cancel": post(MANAGERS)},
    ),
    "plantable": ([post(EDITORS, company="{company}", number="E.1")], {}),
    "planversion": ([post(EDITORS, ship="{ship}", applies_from="2025-01-01")], {}),
    "planassessment": (
        [
            post(
                MANAGERS,
                plan_version="{planversion}",
                conclusion="in-compliance",
                site_visit="waived",
                verifier_name="V",
                assessed_on="2025-01-01",
            )
        ],
        {},
    ),
    "partialreport": ([post(EDITORS, handover="{past_handover}")], {}),
    "pool": (
        [post(EDITORS, name="P", year=2025, company="{company}", verifier="{verifier}")],
        {
            "add": post(EDITORS, ship_years=["{shipyear}"]),
            "allocate": post(EDITORS),
            "approved": post(MANAGERS, verifier="V"),
            "confirm": post(MANAGERS, company="{company}", version=1),
            "invite": post(EDITORS, company="Third Shipping"),
            "remove": post(EDITORS, member="{poolmember}"),
            "statement": post(INSIDERS),
        },
    ),
}
DECISIONS = ("eeaaccession", "routeexemption", "coveredport", "rfnboyear")


def api():
    yield Url("api:calculate", (), None, [post(EVERYONE)])
    yield from (Url(f"api:{name}", (), EVERYONE) for name in ("schema", "docs"))
    yield Url("api:todo", (), SIGNED_IN)
    yield Url("api:todo", (), INSIDERS, query="company={company}")
    yield Url("api:uk-operator", ("{company}", 2026), INSIDERS)
    claim = {"company": "{company}", "year": 2026, "note": "{deliverynote}", "fuel": "hvo"}
    claim |= {"tonnes": 1, "purchased_on": "2026-07-01"}
    yield Url("api:ukfuelclaim-list", (), SIGNED_IN, [post(EDITORS, **claim)])
    yield Url("api:ukfuelclaim-detail", ("{ukfuelclaim}",), INSIDERS, [("delete", {}, EDITORS)])
    yield Url("api:filings", (), INSIDERS, query="company={company}&year=2025")
    particulars = "{companyparticulars}"
    yield Url("api:companyparticulars-detail", (particulars,), None, [("patch", {}, MANAGERS)])
    yield Url("api:companyparticulars-bulk", (), None, [("post", [{"id": particulars}], MANAGERS)])
    yield Url("api:api-root", (), SIGNED_IN)
    yield Url("api:import-reconciliation", ("{import}",), INSIDERS)
    yield Url("api:shipyear-report", ("{shipyear}",), INSIDERS)
    yield Url("api:shipyear-voyages", ("{shipyear}",), INSIDERS)
    yield Url("api:shipyear-gaps", ("{shipyear}",), INSIDERS)
    yield Url("api:shipyear-estimate", ("{shipyear}",), None, [post(EDITORS, reason="So")])
    yield Url(
        "api:deliverynote-proof", ("{deliverynote}",), None, [post(EDITORS, proof="{upload}")]
    )
    yield Url("api:monitoring-plan", SHIP, INSIDERS, [post(EDITORS, sister="{sailing}")])
    yield Url("api:planversion-tables", ("{planversion}",), INSIDERS)
    yield Url("api:plantable-bulk", (), None, [("post", [{"id": "{plantable}"}], EDITORS)])
    yield Url("api:plantable-detail", ("{plantable}",), None, [("patch", {}, EDITORS)])
    yield Url("api:planassessment-detail", ("{planassessment}",), None, [("delete", {}, MANAGERS)])
    yield Url("api:pool-detail", ("{pool}",), None, [("delete", {}, EDITORS)])
    yield Url("api:plan-list", (), SIGNED_IN, [post(EDITORS, company="{company}", year=2025)])
    yield Url("api:plan-detail", ("{plan}",), EDITORS)
    yield Url("api:plan-draft", ("{plan}",), None, [post(EDITORS)])
    for name in ("verifier", "port", *DECISIONS):
        yield Url(f"api:{name}-list", (), SIGNED_IN)
        yield Url(f"api:{name}-detail", (f"{{{name}}}",), SIGNED_IN)
    for name, (creations, steps) in SERVICES.items():
        one = (f"{{{name}}}",)
        yield Url(f"api:{name}-list", (), SIGNED_IN, creations)
        yield Url(f"api:{name}-detail", one, INSIDERS)
        yield from (Url(f"api:{name}-{step}", one, None, [write]) for step, write in steps.items())


def records(ship):
    for kind in KINDS:
        name, body = kind.model._meta.model_name, kind.body(ship)
        one = (f"{{{name}}}",)
        writers = adders = MANAGERS if kind.model in (Company, Membership) else EDITORS
        under = {Company: (), Ship: (), Membership: ("{company}",)}.get(kind.model, SHIP)
        if kind.model is Company:
            body, adders = {"name": "Another", "rules": "2023"}, SIGNED_IN - STAFF | ADMINISTRATOR
        if kind.model is Ship:
            body["imo"] = "1922011"
        if "stop" in body:
            body["stop"] = "{spare_stop}"
        form = {key: value for key, value in body.items() if key != kind.parts_key}
        yield Url(f"{name}-list", under, INSIDERS if under else SIGNED_IN)
        yield Url(f"{name}-add", under, writers if under else SIGNED_IN, [("post", form, adders)])
        yield Url(f"{name}-detail", one, INSIDERS)
        yield from (Url(f"{name}-{do}", one, writers, [post(writers)]) for do in ("edit", "delete"))
        yield Url(f"api:{name}-list", (), SIGNED_IN, [("post", body, adders)])
        yield Url(f"api:{name}-bulk", (), None, [("post", [{"id": one[0]}], writers)])
        yield Url(
            f"api:{name}-detail", one, INSIDERS, [("patch", {}, writers), ("delete", {}, writers)]
        )


def admin_pages(label, readers, *, listers=STAFF, editable=True, decisions=None):
    name, one = f"admin:{label}", (f"{{{label.partition('_')[2]}}}",)
    writers = ADMINISTRATOR if editable else NOBODY
    yield Url(f"{name}_changelist", (), listers)
    yield Url(f"{name}_add", (), writers)
    writes = [post(writers)] if decisions is None else buttons(VERIFIER, *decisions, text="So")
    yield Url(f"{name}_change", one, readers, writes)
    yield Url(f"{name}_history", one, readers)
    yield Url(f"{name}_delete", one, writers)


def admin():
    yield from (
        Url(f"admin:{name}", (), STAFF)
        for name in ("index", "jsi18n", "password_change", "password_change_done")
    )
    yield Url("admin:login", (), STAFF)
    for slug, names in {
        "risk": ("confirm",),
        "sample": ("draw",),
        "checks": ("tick",),
        "site-visit": ("save",),
        "conclusion": ("lead", "draft", "approve", "send-back", "issue"),
    }.items():
        step = ("{submission}", slug)
        yield Url("admin:reports_submission_step", step, VERIFIER, buttons(VERIFIER, *names))
    yield Url("admin:reports_submission_step", step, VERIFIER, query="export")
    checking = buttons(VERIFIER, "agrees", "differs")
    step, item = ("{submission}", "sample"), "item=voyage/20250101T000000"
    yield Url("admin:reports_submission_step", step, VERIFIER, checking, item)
    judging = buttons(VERIFIER, "raise", "left", "material", id="{registerentry}", text="So")
    yield Url("admin:reports_submission_step", ("{submission}", "findings"), VERIFIER, judging)
    yield Url("verification-pdf", ("{verificationreport}", "report"), INSIDERS)
    yield Url("admin:logout", (), None, [post(STAFF)])
    yield Url("admin:app_list", ("ships",), STAFF)
    yield Url("admin:view_on_site", ("{ship_type}", "{ship}"), OWN_STAFF)
    yield Url("admin:auth_user_password_change", ("{user}",), ADMINISTRATOR)
    for source, who in (
        ("ships stop ship", STAFF),
        ("ships ship company", STAFF),
        ("accounts membership user", ADMINISTRATOR),
    ):
        query = "app_label={}&model_name={}&field_name={}".format(*source.split())
        yield Url("admin:autocomplete", (), who, query=query)
    for kind in KINDS:
        yield from admin_pages(kind.model._meta.label_lower.replace(".", "_"), OWN_STAFF)
    for label in ("accounts_verifier", "accounts_user"):
        yield from admin_pages(label, ADMINISTRATOR, listers=ADMINISTRATOR)
    for name in DECISIONS:
        yield from admin_pages(f"ships_{name}", STAFF)
    yield Url("admin:ships_ship_release", SHIP, ADMINISTRATOR, buttons(ADMINISTRATOR, "release"))
    confirm = post(ADMINISTRATOR, ports="BEANR", source="A notice")
    yield Url("admin:ships_coveredport_ten_t", (), ADMINISTRATOR, [confirm])
    for label in (
        *(
            "accounts_trailentry",
            "jobs_job",
            "bunkering_component",
            "bunkering_import",
            "reports_query",
        ),
        *("reports_payment", "reports_compliancedocument", "reports_handover", "reports_statement"),
    ):
        yield from admin_pages(label, OWN_STAFF, editable=False)
    for name, decisions in {
        "shipyear": (),
        "submission": ("start", "verify", "return", "ask"),
        "planversion": ("assess",),
        "partialreport": ("approve", "refuse"),
        "flexibilityrequest": ("approve", "refuse"),
        "pool": ("approve", "refuse"),
    }.items():
        yield from admin_pages(f"reports_{name}", OWN_STAFF, editable=False, decisions=decisions)


def every_url(ship):
    return [*PAGES, *ACCOUNTS, *api(), *records(ship), *admin()]
