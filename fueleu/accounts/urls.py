from allauth.account import views as allauth
from django.urls import include, path, re_path

from fueleu.accounts import invitation_views, views
from fueleu.accounts.second_factor import views as second_factor
from fueleu.accounts.sso import views as sso
from fueleu.accounts.sso.passwords import SignIn, unless_passwords_are_off

# Only these of allauth's pages: no one signs up or changes their own address.
urlpatterns = [
    path("accounts/login/", SignIn.as_view(), name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/reauthenticate/", allauth.reauthenticate, name="account_reauthenticate"),
    path(
        "accounts/password/change/",
        unless_passwords_are_off(allauth.password_change),
        name="account_change_password",
    ),
    path(
        "accounts/password/set/",
        unless_passwords_are_off(allauth.password_set),
        name="account_set_password",
    ),
    path("accounts/password/reset/", allauth.password_reset, name="account_reset_password"),
    path(
        "accounts/password/reset/sent/",
        allauth.password_reset_done,
        name="account_reset_password_done",
    ),
    path(
        "accounts/password/reset/key/done/",
        allauth.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        allauth.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
    path("accounts/two-factor/", include("allauth.mfa.urls")),
    path("accounts/two-factor/needed/", second_factor.needed, name="second-factor-needed"),
    path("companies/<int:pk>/two-factor/", second_factor.of_company, name="company-second-factor"),
    path(
        "verifiers/<int:pk>/two-factor/", second_factor.of_verifier, name="verifier-second-factor"
    ),
    path("accounts/oidc/confirm/", sso.confirm, name="sso-confirm"),
    # allauth looks these two up by name.
    path("accounts/oidc/<slug:provider_id>/login/", sso.start, name="openid_connect_login"),
    path(
        "accounts/oidc/<slug:provider_id>/callback/", sso.callback, name="openid_connect_callback"
    ),
    path("accounts/first/<str:token>/", views.first_account, name="first-account"),
    path(
        "accounts/invitation/<uidb64>/<token>/",
        invitation_views.AcceptInvitation.as_view(),
        name="invitation",
    ),
    path("accounts/weekly-mail/", views.weekly_mail, name="weekly-mail"),
    path(
        "companies/<int:pk>/invite-verifier/",
        invitation_views.invite_verifier,
        name="verifier-invite",
    ),
    path("accounts/tokens/", views.tokens, name="tokens"),
    path("accounts/tokens/<int:pk>/revoke/", views.revoke_token, name="token-revoke"),
    *views.CompanyPages.urls(),
    *views.MemberPages.urls(),
]
