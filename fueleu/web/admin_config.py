from django.contrib.admin.apps import AdminConfig


class VerifierAdminConfig(AdminConfig):
    default_site = "fueleu.web.admin_site.VerifierSite"
