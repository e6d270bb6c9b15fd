"""What Tally has found on the web."""

from django.http import HttpResponse

from bot.tools.registry import get_tool
from bot.web.app.shell import Visit, page

_ON_A_PAGE = 12


@page
def searches_page(visit: Visit) -> HttpResponse:
    context = {
        "page": visit.page_of(visit.user.searches.all(), _ON_A_PAGE),
        "can_search": get_tool("web_search").is_on_offer,
    }
    return visit.render("web/assistant/searches.html", context)
