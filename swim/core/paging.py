"""Pages of a list, and the headers that tell of the rest."""

import math

import msgspec
from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from swim.core.params import param
from swim.core.reading.values import integer

DEFAULT_SIZE = 100
MAX_SIZE = 1000
PAGE_PARAMETERS = [
    OpenApiParameter("page", int, default=1, description="A page past the end is empty."),
    OpenApiParameter("per_page", int, default=DEFAULT_SIZE, description=f"1 to {MAX_SIZE}."),
]


class Pagination(msgspec.Struct):
    total: int
    page: int
    per_page: int
    total_pages: int
    has_more: bool

    @property
    def window(self) -> slice:
        start = min((self.page - 1) * self.per_page, self.total)
        return slice(start, min(start + self.per_page, self.total))


class CursorPagination(Pagination):
    """Give `next_cursor` back as `cursor`. It is null on the last page, and in a changing order."""

    next_cursor: str | None


def paginate(request: Request, total: int) -> Pagination:
    page = max(param(request, "page", integer, 1), 1)
    size = min(max(param(request, "per_page", integer, DEFAULT_SIZE), 1), MAX_SIZE)
    pages = math.ceil(total / size)
    return Pagination(total, page, size, pages, page < pages)


def page_headers(request: Request, pagination: Pagination) -> dict[str, str]:
    last = max(pagination.total_pages, 1)
    places = {"first": ("page", 1), "last": ("page", last)}
    if pagination.has_more:
        places["next"] = "page", pagination.page + 1
    if pagination.page > 1:
        places["prev"] = "page", min(pagination.page - 1, last)
    if "cursor" in request.query_params and (cursor := getattr(pagination, "next_cursor", None)):
        places["next"] = "cursor", cursor
    query = request.query_params.copy()
    for name in ("page", "cursor"):
        query.pop(name, None)
    start = f"{request.path_info}?{query.urlencode()}{'&' if query else ''}"
    links = [f'<{start}{name}={at}>; rel="{relation}"' for relation, (name, at) in places.items()]
    return {"X-Total-Count": str(pagination.total), "Link": ", ".join(links)}
