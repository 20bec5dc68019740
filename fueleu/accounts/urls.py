from allauth.account import views as allauth
from django.urls import include, path, re_path

from fueleu.accounts import invitation_views, views

# Only these of allauth's pages: no one signs up or changes their own address.
urlpatterns = [
    path("accounts/login/", allauth.login, name="account_login"),
    path("accounts/logout/", allauth.logout, name="account_logout"),
    path("accounts/inactive/", allauth.account_inactive, name="account_inactive"),
    path("accounts/reauthenticate/", allauth.reauthenticate, name="account_reauthenticate"),
    path("accounts/password/change/", allauth.password_change, name="account_change_password"),
    path("accounts/password/set/", allauth.password_set, name="account_set_password"),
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
