from django import template

from reports.workflow.plan_versions import version_in_force

register = template.Library()
register.simple_tag(version_in_force)
