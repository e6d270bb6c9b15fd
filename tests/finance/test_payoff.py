from decimal import Decimal
from math import ceil

import numpy_financial as npf
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from finance.planning.payoff import Owed, plan


@settings(max_examples=60)
@given(st.integers(100_000, 500_000_000), st.integers(1, 4000), st.integers(2, 48))
def test_one_debt_agrees_with_numpy_financial_to_the_minor_unit_a_payment(balance, basis_points, months):
    rate = basis_points / 10_000 / 12
    payment = ceil(-npf.pmt(rate, months, balance)) + 1
    (course,) = plan([Owed(1, "loan", balance, payment, Decimal(basis_points) / 100)], "highest_rate")

    assert course.months == ceil(npf.nper(rate, -payment, balance)) == months
    owed_before = [-float(npf.fv(rate, month, -payment, balance)) for month in range(months)]
    assert course.interest == pytest.approx([owed * rate for owed in owed_before], abs=1)
    assert sum(course.interest) == pytest.approx(sum(owed_before) * rate, abs=months)
    assert course.payments[:-1] == [payment] * (months - 1)
    assert course.payments[-1] == pytest.approx(owed_before[-1] * (1 + rate), abs=months)


debts = st.builds(
    Owed,
    st.integers(),
    st.just("debt"),
    st.integers(1, 10**7),
    st.integers(500_000, 10**6),
    st.decimals(0, 40, places=1),
)


@given(st.lists(debts, min_size=1, max_size=4), st.integers(0, 10**6))
def test_all_that_is_paid_is_principal_or_interest_and_highest_rate_costs_least(owed, extra):
    by_rate, by_size = plan(owed, "highest_rate", extra), plan(owed, "smallest_first", extra)

    for course in by_rate + by_size:
        assert sum(course.payments) == course.debt.balance_minor + sum(course.interest)
    rounding = sum(course.months for course in by_rate)
    assert sum(sum(each.interest) for each in by_rate) <= sum(sum(each.interest) for each in by_size) + rounding


def test_a_freed_minimum_rolls_on_but_never_to_a_debt_that_must_not_be_accelerated():
    small, large, fixed = (
        Owed(1, "s", 150, 100, Decimal(0)),
        Owed(2, "l", 700, 100, Decimal(0)),
        Owed(3, "f", 600, 100, Decimal(0), True),
    )
    courses = plan([fixed, large, small], "smallest_first", extra_minor=50)

    assert [course.payments for course in courses] == [[150], [100, 250, 250, 100], [100] * 6]


def test_the_tool_gives_end_dates_and_says_when_a_debt_never_ends(maya):
    terms = {"balance_minor": 120_000, "minimum_payment_minor": 10_662, "interest_rate": 12, "due_day_of_month": 31}
    maya.calls("add_or_update_debt", debt={"name": "Loan A", **terms})
    data = maya.calls("plan_debt_payoff")
    assert (data["months"], data["end_date"], data["total_interest_minor"]) == (12, "2027-02-28", 7942)

    maya.calls("add_or_update_debt", debt={"name": "Loan B", "balance_minor": 10**9, "interest_rate": 1000})
    data = maya.calls("plan_debt_payoff")
    assert (data["end_date"], [debt["months"] for debt in data["debts"]]) == (None, [None, 12])


def test_what_has_no_terms_is_named_and_left_out_of_the_plan(maya):
    maya.spends(300, account="Visa")
    assert maya.says("debt payoff plan") == "Not in the plan, for lack of a minimum payment: Visa."

    maya.calls("add_or_update_debt", debt={"name": "Loan", "balance_minor": 300, "minimum_payment_minor": 100})
    data = maya.calls("plan_debt_payoff")
    assert (data["months"], data["without_terms"]) == (3, ["Visa"])
