from django.urls import path

from bot.web.app import book, connect, entries, holdings, home, imports, installing, markets, plans, rules, settings
from bot.web.app.assistant import urls as assistant

urlpatterns = [
    path("", home.front, name="home"),
    path("welcome", home.welcome),
    path("entries", entries.entries_page),
    path("entries/<int:id>", entries.entry_page),
    path("history", entries.history_page),
    path("budgets", plans.budgets_page),
    path("goals", plans.goals_page),
    path("recurring", plans.recurring_page),
    path("accounts", holdings.accounts_page),
    path("debts", holdings.debts_page),
    path("people", holdings.people_page),
    path("markets", markets.markets_page),
    *assistant.urlpatterns,
    path("rules", rules.rules_page),
    path("book", book.book_page),
    path("imports", imports.imports_page, name="imports"),
    path("connect", connect.chats_page, name="chats"),
    path("settings", settings.settings_page),
    path("manifest.webmanifest", installing.manifest),
    path("service-worker.js", installing.service_worker),
    path("offline", installing.offline),
]
