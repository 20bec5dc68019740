"""Single sign-on through OpenID Connect. allauth speaks the protocol."""
