"""The resources of what has happened: transactions, accounts, categories, rules and the book itself."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.schema import page_of
from finance import (
    accounts,
    categories,
    entries,
    inputs,
    journal,
    merging,
    preferences,
    queries,
    rules,
    sharing,
)
from finance.api import shapes
from finance.api.base import ID_PARAMETER, Resource
from finance.currencies import switching, valuation
from finance.fields import Arguments, Name
from finance.models import Account, AccountKind, Book, Category, CategoryType, Entry, Rule


class Transactions(Resource[Entry]):
    """Entries, newest first."""

    shape, new, patch_with, filters = shapes.EntryShape, inputs.Patch, inputs.Patch, inputs.EntryFilter

    def rows(self) -> QuerySet[Entry]:
        return self.access.book.entries.live().with_names()

    def matching(self, filters: inputs.EntryFilter) -> QuerySet[Entry]:
        return queries.scope(self.access, filters).selected.with_names().order_by("-date", "-pk")

    def show(self, row: Entry) -> shapes.Shape:
        return shapes.EntryShape.of(row)

    def add(self, given: inputs.Patch) -> Entry:
        return entries.add(self.access, given)

    def change(self, row: Entry, patch: inputs.Patch) -> Entry:
        return entries.change(self.access, row, patch)[0]

    def remove(self, row: Entry) -> None:
        entries.delete(self.access, row)

    @extend_schema(parameters=[ID_PARAMETER], request=inputs.Split, responses=page_of(shapes.EntryShape))
    @action(detail=True, methods=["post"])
    def split(self, request: Request, id: str) -> Response:
        """Split one purchase across categories."""
        given = self.given(inputs.Split)
        return self.write(lambda: _listed(entries.split(self.access, int(id), given)))

    @extend_schema(request=inputs.BulkEdit, responses=page_of(shapes.EntryShape))
    @action(detail=False, methods=["post"], url_path="bulk-edit")
    def bulk_edit(self, request: Request) -> Response:
        """Change many entries. The X-Batch-ID header undoes them all."""
        given = self.given(inputs.BulkEdit)
        return self.write(lambda: _listed(entries.change_many(self.access, given)))

    @extend_schema(request=inputs.Selection, responses=page_of(shapes.EntryShape))
    @action(detail=False, methods=["post"], url_path="bulk-delete")
    def bulk_delete(self, request: Request) -> Response:
        """Delete many entries. The X-Batch-ID header brings them all back."""
        given = self.given(inputs.Selection)
        return self.write(lambda: _listed(entries.delete_many(self.access, given)))

    @extend_schema(parameters=[ID_PARAMETER], responses=page_of(shapes.ChangeShape))
    @action(detail=True)
    def history(self, request: Request, id: str) -> Response:
        """Every change to the entry, oldest first."""
        changes = self.row(id).changes.order_by("pk")
        return Response({"results": [shapes.ChangeShape.of(change).data() for change in changes], "next": None})


class AccountFilter(Arguments):
    kind: AccountKind | None = None


class Merge(Arguments):
    into: Name


class Accounts(Resource[Account]):
    """Banks, cash, cards, loans and people, each with its balance."""

    shape, new, patch_with, filters = shapes.AccountShape, inputs.NewAccount, inputs.AccountPatch, AccountFilter

    def rows(self) -> QuerySet[Account]:
        return self.access.book.accounts.live()

    def show(self, row: Account) -> shapes.Shape:
        return shapes.AccountShape.of(self.access.book, row)

    def add(self, given: inputs.NewAccount) -> Account:
        return accounts.add(self.access, given)

    def change(self, row: Account, patch: inputs.AccountPatch) -> Account:
        return accounts.change(self.access, row, patch)

    def remove(self, row: Account) -> None:
        accounts.remove(self.access, row)

    @extend_schema(parameters=[ID_PARAMETER], request=Merge, responses=shapes.AccountShape)
    @action(detail=True, methods=["post"])
    def merge(self, request: Request, id: str) -> Response:
        """Move all of this account into another."""
        target = accounts.require(self.access.book, self.given(Merge).into, field="into")
        return self.write(lambda: self.show(merging.merge(self.access, self.row(id), target)).data())


class CategoryFilter(Arguments):
    type: CategoryType | None = None


class Categories(Resource[Category]):
    """Categories and their children. Removing one keeps its entries."""

    shape, new, patch_with, filters = shapes.CategoryShape, inputs.NewCategory, inputs.CategoryPatch, CategoryFilter

    def rows(self) -> QuerySet[Category]:
        return self.access.book.categories.live().select_related("parent")

    def show(self, row: Category) -> shapes.Shape:
        return shapes.CategoryShape.of(row)

    def add(self, given: inputs.NewCategory) -> Category:
        return categories.add(self.access, given)

    def change(self, row: Category, patch: inputs.CategoryPatch) -> Category:
        return categories.change(self.access, row, patch)

    def remove(self, row: Category) -> None:
        categories.remove(self.access, row)


class Rules(Resource[Rule]):
    """The merchants that the book has learned."""

    shape, new, patch_with = shapes.RuleShape, inputs.NewRule, inputs.RulePatch

    def rows(self) -> QuerySet[Rule]:
        return self.access.book.rules.live().exclude(category=None).select_related("category")

    def show(self, row: Rule) -> shapes.Shape:
        return shapes.RuleShape.of(row)

    def add(self, given: inputs.NewRule) -> Rule:
        return rules.set_rule(self.access, given)[0]

    def change(self, row: Rule, patch: inputs.RulePatch) -> Rule:
        return rules.change(self.access, row, patch)[0]

    def remove(self, row: Rule) -> None:
        journal.remove(self.access, row)


class Books(Resource[Book]):
    """The caller's one book. POST joins a shared one with an invitation's code, and DELETE leaves it."""

    shape, new, patch_with = shapes.BookShape, inputs.Joining, inputs.Preferences

    def rows(self) -> QuerySet[Book]:
        return Book.objects.filter(pk=self.access.book.pk).order_by("pk")

    def show(self, row: Book) -> shapes.Shape:
        return shapes.BookShape.of(row)

    def add(self, given: inputs.Joining) -> Book:
        return sharing.join(self.access, given.code)

    def change(self, row: Book, patch: inputs.Preferences) -> Book:
        preferences.change(self.access, patch)
        return self.access.book

    def remove(self, row: Book) -> None:
        sharing.leave(self.access)

    @extend_schema(parameters=[ID_PARAMETER], request=None, responses={201: shapes.InvitationShape})
    @action(detail=True, methods=["post"])
    def invitations(self, request: Request, id: str) -> Response:
        """A code that lets one person join, within 7 days."""
        self.row(id)
        return self.write(lambda: shapes.InvitationShape.of(*sharing.invite(self.access)).data(), status=201)

    @extend_schema(parameters=[ID_PARAMETER], responses={204: None})
    @invitations.mapping.delete
    def withdraw_invitations(self, request: Request, id: str) -> Response:
        """No code that was given out for this book works any more."""
        self.row(id)
        return self.write(lambda: sharing.withdraw_invitations(self.access), status=204)

    @extend_schema(parameters=[ID_PARAMETER], request=inputs.NewCurrency, responses=shapes.BookShape)
    @action(detail=True, methods=["post"])
    def currency(self, request: Request, id: str) -> Response:
        """Change the main currency, converting every figure. It cannot be undone."""
        return self._changing(id, switching.switch, self.given(inputs.NewCurrency))

    @extend_schema(parameters=[ID_PARAMETER], request=inputs.StatedRate, responses=shapes.BookShape)
    @action(detail=True, methods=["post"])
    def rates(self, request: Request, id: str) -> Response:
        """State the book's own rate for a currency."""
        return self._changing(id, valuation.state_rate, self.given(inputs.StatedRate))

    def _changing(self, id: str, function: Any, given: Arguments) -> Response:
        def change() -> dict[str, Any]:
            self.row(id)
            function(self.access, given)
            return self.show(self.access.book).data()

        return self.write(change)


def _listed(found: list[Entry]) -> dict[str, Any]:
    return {"results": list(map(shapes.entry_data, found)), "next": None}
