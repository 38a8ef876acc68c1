"""Users, groups and lock-outs."""

from typing import Any

from axes.models import AccessAttempt
from django.contrib import admin
from django.contrib.auth import admin as django_pages
from django.contrib.auth.models import Group, User
from django.http import HttpRequest
from unfold.admin import ModelAdmin
from unfold.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from apikeys.keys import revoke_key

admin.site.unregister([User, Group])


class ForSuperusers:
    """Whoever may edit accounts can make a superuser, so no lesser permission grants it."""

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission


@admin.register(User)
class UserAdmin(ForSuperusers, django_pages.UserAdmin[User], ModelAdmin):
    form, add_form = UserChangeForm, UserCreationForm
    change_password_form = AdminPasswordChangeForm
    list_display = ["username", "first_name", "last_name", "is_active", "is_staff", "last_login"]
    readonly_fields = ["last_login", "date_joined"]

    def save_model(self, request: HttpRequest, user: User, form: Any, change: bool) -> None:
        super().save_model(request, user, form, change)
        if not user.is_active:
            for key in user.api_keys.all():
                revoke_key(key)

    def get_deleted_objects(self, users: Any, request: HttpRequest) -> Any:
        """Keys and requests have no delete page of their own, yet go with their owner."""
        rows, counts, _, protected = super().get_deleted_objects(users, request)
        return rows, counts, set(), protected


@admin.register(Group)
class GroupAdmin(ForSuperusers, django_pages.GroupAdmin, ModelAdmin):
    pass


@admin.register(AccessAttempt)
class FailedSignInAdmin(ModelAdmin):
    """Deleting a row lifts its lock-out."""

    list_display = fields = ["username", "ip_address", "failures_since_start", "attempt_time"]
    search_fields = ["username", "ip_address"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
