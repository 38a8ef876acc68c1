"""The real settings, but a password costs no second of hashing at each start and sign-in."""

from swim.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
