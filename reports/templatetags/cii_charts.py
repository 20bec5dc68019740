from django import template

from reports.presentation import cii_charts

register = template.Library()
register.simple_tag(cii_charts.rating_bands, name="rating_bands_chart")
register.simple_tag(cii_charts.running, name="running_cii_chart")
