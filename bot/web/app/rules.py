"""The page of a book's categories, and of the rules that file entries under them."""

from django.http import HttpResponse

from bot.web.app.shell import Visit, page
from finance import categories, rules
from finance.models import CategoryType


@page
def rules_page(visit: Visit) -> HttpResponse:
    in_use = sorted(categories.in_use(visit.book), key=lambda category: category.folded_name)
    families = [(top, [each for each in in_use if each.parent_id == top.pk]) for top in in_use if not top.parent_id]
    by_type = {type: [family for family in families if family[0].type == type] for type in CategoryType.values}
    context = {"groups": [group for group in by_type.items() if group[1]], "rules": rules.in_force(visit.book)}
    return visit.render("web/rules.html", context)
