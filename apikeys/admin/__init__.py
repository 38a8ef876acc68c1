"""The operators' pages for keys, key requests and the audit log."""

from django.contrib import admin

from apikeys.admin.audit import AuditAdmin
from apikeys.admin.keys import KeyAdmin
from apikeys.admin.requests import RequestAdmin
from apikeys.models import ApiKey, AuditEntry, KeyRequest

admin.site.register(ApiKey, KeyAdmin)
admin.site.register(KeyRequest, RequestAdmin)
admin.site.register(AuditEntry, AuditAdmin)
