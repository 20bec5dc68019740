from django.urls import path

from reports.views import calculator, fleet, reference, years

YEAR = "ships/<int:pk>/<int:year>/"

urlpatterns = [
    path("", fleet.home, name="home"),
    path("fleet/<int:year>/", fleet.fleet, name="fleet"),
    path("ships/<int:pk>/years/", years.ship_years, name="ship-years"),
    path(YEAR, years.ship_year, name="ship-year"),
    path(f"{YEAR}rule-sets/", years.comparison, name="ship-year-comparison"),
    path(f"{YEAR}statement/", years.request_statement, name="ship-year-statement"),
    path("calculator/", calculator.calculator, name="calculator"),
    path("reference/", reference.reference, name="reference"),
]
