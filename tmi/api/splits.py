"""/splits/presets."""

import msgspec
from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.viewsets import ViewSet

from swim.core.cache import cached
from swim.core.filters import ListFilter, QueryFilters
from swim.core.reading.places import read_artcc
from swim.core.replies import Reply, envelope
from swim.core.schema import describe, enveloped
from tmi.models import SplitPosition, SplitPreset


class SplitPositionRecord(msgspec.Struct):
    position_name: str
    sectors: list[str]
    color: str
    sort_order: int
    frequency: str | None


class SplitPresetRecord(msgspec.Struct):
    id: int
    preset_name: str
    artcc: str
    description: str
    positions: list[SplitPositionRecord]


class SplitPresetList(msgspec.Struct):
    count: int
    presets: list[SplitPresetRecord]


class SplitFilters(QueryFilters):
    artcc = ListFilter(read_artcc, "ARTCCs.")
    facility = ListFilter(read_artcc, "The same as artcc.", "artcc")


class SplitViewSet(ViewSet):
    @describe(
        "listSplitPresets",
        "Ready ways to share a centre's sectors",
        enveloped(SplitPresetList),
        parameters=SplitFilters.parameters(),
    )
    def list(self, request: Request) -> HttpResponse:
        return cached(request, lambda: _listing(request))


def _listing(request: Request) -> Reply:
    presets = [
        SplitPresetRecord(
            preset.pk,
            preset.preset_name,
            preset.artcc,
            preset.description,
            [_position(position) for position in preset.positions.all()],
        )
        for preset in SplitFilters.apply(request, SplitPreset.objects.prefetch_related("positions"))
    ]
    return Reply(envelope(SplitPresetList(len(presets), presets)))


def _position(position: SplitPosition) -> SplitPositionRecord:
    return SplitPositionRecord(
        position.position_name,
        position.sectors.split(),
        position.color,
        position.sort_order,
        position.frequency or None,
    )
