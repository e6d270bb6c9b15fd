"""The page of the chats that a user has linked."""

from django.http import HttpResponse

from bot.channels import channel_titles
from bot.web.account.links import link_status
from bot.web.app.shell import Visit, page


@page
def chats_page(visit: Visit) -> HttpResponse:
    status, titles = link_status(visit.user), channel_titles()
    context = {
        "linked": [(titles.get(chat.channel, chat.channel), chat) for chat in status.channels],
        "available": [(name, titles[name]) for name in status.available],
    }
    return visit.render("web/chats.html", context)
