from django.contrib.auth.management.commands import changepassword
from django.core.management.base import CommandParser

from swim.folders import add_folder_options


class Command(changepassword.Command):
    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        add_folder_options(parser)
