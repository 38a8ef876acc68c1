from django.apps import apps
from django.contrib.admin.apps import AdminConfig
from django.db.models.signals import post_migrate


class OperatorsConfig(AdminConfig):
    default_site = "swim.web.operators.site.OperatorSite"

    def ready(self) -> None:
        super().ready()
        from swim.web.operators import accounts, flights  # noqa: F401
        from swim.web.operators.groups import create_groups

        post_migrate.connect(create_groups, sender=apps.get_app_config("apikeys"))
