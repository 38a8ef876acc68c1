from django.contrib import admin

from tmi.admin.incidents import IncidentAdmin
from tmi.admin.measures import FlowMeasureAdmin
from tmi.admin.programs import ProgramAdmin
from tmi.admin.reroutes import RerouteAdmin
from tmi.admin.splits import SplitPresetAdmin
from tmi.flow.models import FlowMeasure
from tmi.models import Incident, Program, Reroute, SplitPreset

admin.site.register(Program, ProgramAdmin)
admin.site.register(Reroute, RerouteAdmin)
admin.site.register(FlowMeasure, FlowMeasureAdmin)
admin.site.register(Incident, IncidentAdmin)
admin.site.register(SplitPreset, SplitPresetAdmin)
