from django import template

from reports.monitoring.unlisted_fuels import version_fuel_warning
from reports.workflow.plan_versions import version_in_force

register = template.Library()
register.simple_tag(version_fuel_warning)
register.simple_tag(version_in_force)
