from django.apps import AppConfig


class AtcConfig(AppConfig):
    name = "flights.atc"
    verbose_name = "Air traffic control"
