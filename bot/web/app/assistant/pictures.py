"""What Tally has drawn."""

from django.http import HttpResponse

from bot.tools.registry import get_tool
from bot.web.app.shell import Visit, page

_ON_A_PAGE = 12


@page
def pictures_page(visit: Visit) -> HttpResponse:
    context = {
        "page": visit.page_of(visit.user.pictures.all(), _ON_A_PAGE),
        "can_draw": get_tool("generate_image").is_on_offer,
        "can_edit": get_tool("edit_image").is_on_offer,
    }
    return visit.render("web/assistant/pictures.html", context)
