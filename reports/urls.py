from django.urls import path, register_converter

from reports.views import (
    calculator,
    charters,
    fleet,
    gaps,
    outlook,
    outside,
    partial_reports,
    plans,
    pools,
    reference,
    settling,
    statements,
    surrender,
    voyages,
    years,
)

register_converter(voyages.MomentConverter, "moment")

YEAR = "ships/<int:pk>/<int:year>/"

urlpatterns = [
    path("", fleet.home, name="home"),
    path("fleet/<int:year>/", fleet.fleet, name="fleet"),
    path("ships/<int:pk>/overview/", years.overview, name="ship-overview"),
    path("ships/<int:pk>/years/", years.ship_years, name="ship-years"),
    path("ships/<int:pk>/trail/", settling.trail, name="ship-trail"),
    path("ships/<int:pk>/handover/", settling.offer_ship, name="ship-handover"),
    path("ships/<int:pk>/position/", outside.ship_position, name="ship-position"),
    *outside.PositionPages.urls(),
    *outside.TradePages.urls(),
    path(YEAR, years.ship_year, name="ship-year"),
    path(f"{YEAR}cii/", years.cii, name="ship-year-cii"),
    path(f"{YEAR}ets/", years.ets, name="ship-year-ets"),
    path(f"{YEAR}rule-sets/", years.comparison, name="ship-year-comparison"),
    path(f"{YEAR}statement/", years.request_statement, name="ship-year-statement"),
    path(f"{YEAR}listings.xlsx", years.listings, name="ship-year-listings"),
    path(f"{YEAR}voyages/", voyages.voyages_page, name="year-voyages"),
    path(f"{YEAR}voyages/<moment:time>/", voyages.leg_page, name="year-leg"),
    path(f"{YEAR}gaps/", gaps.gaps_page, name="year-gaps"),
    path(f"{YEAR}review/", settling.review_page, name="ship-year-review"),
    path(f"{YEAR}settle/", settling.settle_page, name="ship-year-settle"),
    path(f"{YEAR}forecast/", outlook.ship_forecast, name="ship-year-forecast"),
    path(f"{YEAR}what-if/", outlook.what_if, name="ship-year-what-if"),
    path(f"{YEAR}charters/", charters.charters, name="ship-year-charters"),
    path(f"{YEAR}charters/statement/", charters.statement, name="charter-statement"),
    # Last of a year's routes, because it takes any word. It serves every later regime.
    path(f"{YEAR}<slug:slug>/", years.regime_tab, name="ship-year-regime"),
    path("fleet/<int:year>/forecast/", outlook.fleet_forecast, name="fleet-forecast"),
    path("fleet/<int:year>/plans/", plans.plans, name="plans"),
    path("fleet/plans/<int:pk>/", plans.plan_page, name="plan"),
    path("companies/<int:pk>/allowances/<int:year>/", surrender.surrender_page, name="surrender"),
    path("handovers/", settling.handover_list, name="handovers"),
    path("handovers/<int:pk>/report/", partial_reports.partial_report, name="partial-report"),
    path("pools/", pools.pool_list, name="pools"),
    path("pools/<int:pk>/", pools.pool_page, name="pool"),
    path("check/<str:token>/", statements.check, name="statement-check"),
    path("calculator/", calculator.calculator, name="calculator"),
    path("reference/", reference.reference, name="reference"),
]
