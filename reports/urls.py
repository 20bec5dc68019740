from django.urls import path

from reports.views import calculator, fleet, pools, reference, settling, statements, years

YEAR = "ships/<int:pk>/<int:year>/"

urlpatterns = [
    path("", fleet.home, name="home"),
    path("fleet/<int:year>/", fleet.fleet, name="fleet"),
    path("ships/<int:pk>/years/", years.ship_years, name="ship-years"),
    path("ships/<int:pk>/trail/", settling.trail, name="ship-trail"),
    path("ships/<int:pk>/handover/", settling.offer_ship, name="ship-handover"),
    path(YEAR, years.ship_year, name="ship-year"),
    path(f"{YEAR}cii/", years.cii, name="ship-year-cii"),
    path(f"{YEAR}ets/", years.ets, name="ship-year-ets"),
    path(f"{YEAR}rule-sets/", years.comparison, name="ship-year-comparison"),
    path(f"{YEAR}statement/", years.request_statement, name="ship-year-statement"),
    path(f"{YEAR}listings.xlsx", years.listings, name="ship-year-listings"),
    path(f"{YEAR}review/", settling.review_page, name="ship-year-review"),
    path(f"{YEAR}settle/", settling.settle_page, name="ship-year-settle"),
    path("handovers/", settling.handover_list, name="handovers"),
    path("pools/", pools.pool_list, name="pools"),
    path("pools/<int:pk>/", pools.pool_page, name="pool"),
    path("check/<str:token>/", statements.check, name="statement-check"),
    path("calculator/", calculator.calculator, name="calculator"),
    path("reference/", reference.reference, name="reference"),
]
