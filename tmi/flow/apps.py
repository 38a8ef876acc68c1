from django.apps import AppConfig


class FlowConfig(AppConfig):
    name = "tmi.flow"
    verbose_name = "Flow measures"
