from django import template

from bunkering.tables import fuel_in_brief

register = template.Library()
register.filter(fuel_in_brief)
