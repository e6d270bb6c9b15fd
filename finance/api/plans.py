"""The resources of what lies ahead: budgets, goals, debts, instalment plans and recurring entries."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from finance import accounts, inputs, journal
from finance.api import shapes
from finance.api.base import ID_PARAMETER, Resource
from finance.fields import Arguments, Day
from finance.models import Account, Budget, BudgetPeriod, EntryType, Goal, InstalmentPlan, Priority, Recurring
from finance.planning import budgets, debts, goals, instalments, recurring, settling


class BudgetFilter(Arguments):
    period: BudgetPeriod | None = None


class Budgets(Resource[Budget]):
    """Budgets, and the variable cap in force, each as it stands today. POST replaces one of the same scope."""

    shape, new, patch_with, filters = shapes.BudgetShape, inputs.NewBudget, inputs.BudgetPatch, BudgetFilter

    def rows(self) -> QuerySet[Budget]:
        book = self.access.book
        return book.budgets.filter(pk__in=[budget.pk for budget in budgets.in_force(book, self.access.today)])

    def show(self, row: Budget) -> shapes.Shape:
        return shapes.BudgetShape.of(budgets.statuses(self.access.book, [row], self.access.today)[0])

    def add(self, given: inputs.NewBudget) -> Budget:
        return budgets.set_budget(self.access, given)

    def change(self, row: Budget, patch: inputs.BudgetPatch) -> Budget:
        return budgets.change(self.access, row, patch)

    def remove(self, row: Budget) -> None:
        budgets.remove(self.access, row)


class Goals(Resource[Goal]):
    """Savings goals. POST changes one of the same name."""

    shape, new, patch_with = shapes.GoalShape, inputs.NewGoal, inputs.GoalPatch

    def rows(self) -> QuerySet[Goal]:
        return self.access.book.goals.live()

    def show(self, row: Goal) -> shapes.Shape:
        return shapes.GoalShape.of(self.access, row)

    def add(self, given: inputs.NewGoal) -> Goal:
        return goals.set_goal(self.access, given)

    def change(self, row: Goal, patch: inputs.GoalPatch) -> Goal:
        return goals.change(self.access, row, patch)

    def remove(self, row: Goal) -> None:
        journal.remove(self.access, row)

    @extend_schema(parameters=[ID_PARAMETER], request=inputs.Addition, responses=shapes.GoalShape)
    @action(detail=True, methods=["post"])
    def additions(self, request: Request, id: str) -> Response:
        """Set money aside for the goal."""
        minor = self.given(inputs.Addition).amount_minor
        return self.write(lambda: self.show(goals.add_to(self.access, self.row(id), minor)).data())


class DebtFilter(Arguments):
    priority: Priority | None = None


class Debts(Resource[Account]):
    """Declared debts, and any other account that is owed something. POST changes one of the same name."""

    shape, new, patch_with, filters = shapes.DebtShape, inputs.Debt, inputs.DebtTerms, DebtFilter

    def rows(self) -> QuerySet[Account]:
        return self.access.book.accounts.filter(pk__in=[account.pk for account in debts.owed(self.access.book)])

    def show(self, row: Account) -> shapes.Shape:
        return shapes.DebtShape.of(self.access.book, row)

    def add(self, given: inputs.Debt) -> Account:
        return debts.declare(self.access, given)

    def change(self, row: Account, patch: inputs.DebtTerms) -> Account:
        return debts.change(self.access, row, patch)

    def remove(self, row: Account) -> None:
        accounts.remove(self.access, row)


class InstalmentPlans(Resource[InstalmentPlan]):
    """Plans that were already under way. A purchase in instalments is a transaction."""

    shape, new, patch_with = shapes.InstalmentPlanShape, inputs.NewInstalmentPlan, inputs.InstalmentPlanPatch

    def rows(self) -> QuerySet[InstalmentPlan]:
        return self.access.book.instalment_plans.live().select_related("account")

    def show(self, row: InstalmentPlan) -> shapes.Shape:
        return shapes.InstalmentPlanShape.of(row)

    def add(self, given: inputs.NewInstalmentPlan) -> InstalmentPlan:
        return instalments.add_plan(self.access, given)

    def change(self, row: InstalmentPlan, patch: inputs.InstalmentPlanPatch) -> InstalmentPlan:
        return instalments.change_plan(self.access, row, patch)

    def remove(self, row: InstalmentPlan) -> None:
        journal.remove(self.access, row)


class RecurringFilter(Arguments):
    type: EntryType | None = None


class Settlement(Arguments):
    due_on: Day | None = None
    paid: bool = True


class RecurringEntries(Resource[Recurring]):
    """Entries that repeat. POST changes one of the same description."""

    shape, new, patch_with, filters = shapes.RecurringShape, inputs.NewRecurring, inputs.RecurringPatch, RecurringFilter

    def rows(self) -> QuerySet[Recurring]:
        return self.access.book.recurring.live().select_related("category", "account", "to_account")

    def show(self, row: Recurring) -> shapes.Shape:
        return shapes.RecurringShape.of(row, self.access.today)

    def add(self, given: inputs.NewRecurring) -> Recurring:
        return recurring.set_recurring(self.access, given)

    def change(self, row: Recurring, patch: inputs.RecurringPatch) -> Recurring:
        return recurring.change(self.access, row, patch)

    def remove(self, row: Recurring) -> None:
        journal.remove(self.access, row)

    @extend_schema(parameters=[ID_PARAMETER], request=Settlement, responses={201: shapes.EntryShape, 204: None})
    @action(detail=True, methods=["post"])
    def settle(self, request: Request, id: str) -> Response:
        """Record one of its dates as paid, or with `paid: false` skip it."""
        given = self.given(Settlement)

        def settle() -> object:
            _, entry = settling.settle(self.access, self.row(id), given.due_on, paid=given.paid)
            return entry and shapes.entry_data(entry)

        return self.write(settle, status=201 if given.paid else 204)
