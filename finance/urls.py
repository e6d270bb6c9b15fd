from typing import Any

from django.urls import include, path
from rest_framework.routers import SimpleRouter

from finance.api import ledger, plans
from finance.api.base import Resource

RESOURCES: dict[str, type[Resource[Any]]] = {
    "transactions": ledger.Transactions,
    "accounts": ledger.Accounts,
    "categories": ledger.Categories,
    "rules": ledger.Rules,
    "books": ledger.Books,
    "budgets": plans.Budgets,
    "goals": plans.Goals,
    "debts": plans.Debts,
    "instalment-plans": plans.InstalmentPlans,
    "recurring": plans.RecurringEntries,
}

router = SimpleRouter(trailing_slash=False)
for prefix, resource in RESOURCES.items():
    router.register(prefix, resource, basename=prefix)

urlpatterns = [
    path("api/users/transactions", ledger.Transactions.as_view({"get": "list"})),
    path("api/", include(router.urls)),
]
