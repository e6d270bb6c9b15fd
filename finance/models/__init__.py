from finance.models.books import (
    Account,
    AccountKind,
    Book,
    BookInvitation,
    Category,
    CategoryType,
    Membership,
    Priority,
    Removable,
    StatedBalance,
)
from finance.models.entries import ChangeKind, Entry, EntryChange, EntryType, PlanChange, Share
from finance.models.imports import ImportChunk, ImportedRow, ImportStatus, StatementImport
from finance.models.plans import Budget, BudgetPeriod, Frequency, Goal, GoalAddition, InstalmentPlan, Recurring, Rule
from finance.models.rates import DailyRate, OwnRate

__all__ = [
    "Account",
    "AccountKind",
    "Book",
    "BookInvitation",
    "Budget",
    "BudgetPeriod",
    "Category",
    "CategoryType",
    "ChangeKind",
    "DailyRate",
    "Entry",
    "EntryChange",
    "EntryType",
    "Frequency",
    "Goal",
    "GoalAddition",
    "ImportChunk",
    "ImportStatus",
    "ImportedRow",
    "InstalmentPlan",
    "Membership",
    "OwnRate",
    "PlanChange",
    "Priority",
    "Recurring",
    "Removable",
    "Rule",
    "Share",
    "StatedBalance",
    "StatementImport",
]
