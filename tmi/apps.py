from django.apps import AppConfig


class TmiConfig(AppConfig):
    name = "tmi"
    verbose_name = "Traffic management"
