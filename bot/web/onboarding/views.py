from typing import Literal, Self

from drf_spectacular.utils import extend_schema
from pydantic import Field, computed_field
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import persona
from accounts.api import idempotency
from accounts.models import User
from bot.web.onboarding.answers import Onboarding
from bot.web.onboarding.applying import onboard
from finance.access import Access
from finance.api import shapes
from finance.api.base import MoneyView
from finance.api.shapes import Shape
from finance.fields import validate
from finance.money import Money
from finance.planning import budgets


class _OfUser(Shape):
    @classmethod
    def of(cls, user: User) -> Self:
        return cls.model_validate(user, from_attributes=True)


class UserPersonality(_OfUser):
    tone: persona.Tone
    intensity: float
    assistant_name: str
    emoji: persona.Emoji
    address: persona.Address


class UserPreferences(_OfUser):
    notifications: persona.Notifications
    unified_balance: bool
    locale: str
    timezone: str
    currency: str

    @computed_field(description="As onboarding spells it.")  # type: ignore[prop-decorator]
    @property
    def unifiedBalance(self) -> bool:
        return self.unified_balance


class BudgetInContext(shapes.BudgetShape):
    amount: str = Field("", description="In major units.")


class GoalInContext(shapes.GoalShape):
    target: str = Field("", description="In major units.")


class CategoryInContext(shapes.CategoryShape):
    children: list[str] = []


class UserContext(Shape):
    ok: Literal[True]
    onboarded: bool
    personality: UserPersonality
    preferences: UserPreferences
    budgets: list[BudgetInContext]
    goals: list[GoalInContext]
    categories: list[CategoryInContext]
    accounts: list[shapes.AccountShape]


@extend_schema(request=Onboarding, responses=UserContext)
class OnboardingView(MoneyView):
    def post(self, request: Request) -> Response:
        """Store the answers, all or none, and mark the user as onboarded. Empty answers skip it."""
        answers = validate(Onboarding, self.body, self.access.user).answers

        def write() -> Response:
            onboard(self.access, answers)
            return Response(_context(self.access).data())

        return idempotency.once(request, write)


@extend_schema(responses=UserContext)
class ContextView(MoneyView):
    def get(self, request: Request) -> Response:
        """The caller's personality, preferences, budgets, goals, categories and accounts."""
        return Response(_context(self.access).data())


def _context(access: Access) -> UserContext:
    user, book = access.user, access.book

    def major(minor: int) -> str:
        return f"{Money(minor, book.currency).major:f}"

    statuses = budgets.statuses(book, budgets.in_force(book, access.today), access.today)
    in_use = list(book.categories.live().select_related("parent"))
    children: dict[int | None, list[str]] = {}
    for each in in_use:
        children.setdefault(each.parent_id, []).append(each.name)
    return UserContext(
        ok=True,
        onboarded=user.onboarded_at is not None,
        personality=UserPersonality.of(user),
        preferences=UserPreferences.of(user).model_copy(update={"currency": book.currency}),
        budgets=[
            BudgetInContext.of(each).model_copy(update={"amount": major(each.budget.amount_minor)}) for each in statuses
        ],
        goals=[
            GoalInContext.of(access, each).model_copy(update={"target": major(each.target_minor)})
            for each in book.goals.live()
        ],
        categories=[
            CategoryInContext.of(each).model_copy(update={"children": children.get(each.pk, [])}) for each in in_use
        ],
        accounts=[shapes.AccountShape.of(book, each) for each in book.accounts.live()],
    )
