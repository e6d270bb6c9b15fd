"""The sources that can also be written, through the same functions and checks as their own tools."""

from django.db.models import BigIntegerField, DateField, F, Q, TextField
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce

from accounts.models import User
from bot.assistant import cells, collections, profiles
from bot.assistant import contacts as address_book
from bot.assistant import events as calendar
from bot.assistant.models import Collection
from bot.assistant.querying.columns import Column, Kind, Source, Writer, flag, plain
from bot.assistant.scheduling import jobs as cron_jobs
from finance.access import Access
from finance.fields import validate

_MARKED = Q(is_outside=True)


def profile(access: Access) -> Source:
    user = access.user
    columns = plain(id=Kind.NUMBER, full_name=Kind.TEXT, nickname=Kind.TEXT, locale=Kind.CODE, timezone=Kind.CODE)
    columns |= {name: Column(Kind.TEXT, F(f"assistant_profile__{name}")) for name in ("about", "instructions")}
    writer = Writer(lambda _, values: profiles.change(access, validate(profiles.ProfilePatch, values, user)))
    own = User.objects.filter(pk=user.pk)
    return Source("profile", own, columns, outside=Q(assistant_profile__is_outside=True), writer=writer)


def contacts(access: Access) -> Source:
    user = access.user
    columns = plain(
        id=Kind.NUMBER, name=Kind.TEXT, phone=Kind.CODE, email=Kind.TEXT, birthday=Kind.DATE, notes=Kind.TEXT
    )
    writer = Writer(
        lambda id, values: address_book.change(
            access, address_book.find(user, id), validate(address_book.ContactPatch, values, user)
        ),
        lambda values: address_book.create(access, validate(address_book.NewContact, values, user)).pk,
        lambda id: address_book.find(user, id).delete(),
    )
    return Source("contacts", user.contacts.all(), columns, ("folded_name",), _MARKED, writer=writer)


def events(access: Access) -> Source:
    user = access.user
    columns = {
        **plain(id=Kind.NUMBER, title=Kind.TEXT),
        "date": Column(Kind.DATE, calendar.first_day(user)),
        "starts_at": Column(Kind.TIME, F("starts_at"), or_else_day=F("first_day")),
        "ends_at": Column(Kind.TIME, F("ends_at"), or_else_day=F("last_day")),
        **plain(last_day=Kind.DATE),
        "all_day": Column(Kind.BOOLEAN, flag(Q(starts_at=None))),
        **plain(location=Kind.TEXT, notes=Kind.TEXT),
    }
    writer = Writer(
        lambda id, values: calendar.change(
            access, calendar.find(access, id), validate(calendar.EventPatch, values, user)
        ),
        lambda values: calendar.create(access, validate(calendar.NewEvent, values, user)).pk,
        lambda id: calendar.find(access, id).delete(),
    )
    order = (calendar.first_day(user), F("starts_at").asc(nulls_first=True), "pk")
    return Source("events", user.events.all(), columns, order, _MARKED, writer=writer)


def jobs(access: Access) -> Source:
    user = access.user
    columns = plain(id=Kind.NUMBER, name=Kind.TEXT, message=Kind.TEXT, prompt=Kind.TEXT, cron=Kind.CODE)
    columns |= plain(run_at=Kind.TIME, next_run_at=Kind.TIME) | {"enabled": Column(Kind.BOOLEAN, flag(Q(enabled=True)))}
    writer = Writer(
        lambda id, values: cron_jobs.change(
            access, cron_jobs.find(user, id), validate(cron_jobs.JobFields, values, user)
        ),
        lambda values: cron_jobs.create(access, validate(cron_jobs.JobFields, values, user)).pk,
        lambda id: cron_jobs.delete(cron_jobs.find(user, id), asked_in=access.actor.thread),
    )
    return Source("jobs", user.cron_jobs.all(), columns, outside=_MARKED, writer=writer)


def collection(access: Access, own: Collection) -> Source:
    columns = plain(id=Kind.NUMBER)
    for field in cells.fields_of(own):
        columns |= _columns_of(field)
    writer = Writer(
        lambda id, values: collections.change_row(access, collections.find_row(own, id), values),
        lambda values: collections.add_row(access, own, values).pk,
        lambda id: collections.find_row(own, id).delete(),
    )
    return Source(own.name, own.rows.all(), columns, outside=_MARKED, has_outside_names=own.is_outside, writer=writer)


def _columns_of(field: cells.Field) -> dict[str, Column]:
    cell, currency = KT(f"cells__{field.key}"), field.name + cells.CURRENCY
    integer = Cast(cell, BigIntegerField())
    match field.type:
        case cells.Type.MONEY:
            code = Cast(KT(f"cells__{field.key}{cells.CURRENCY}"), TextField())
            return {field.name: Column(Kind.MONEY, integer, None, currency), currency: Column(Kind.CODE, code)}
        case cells.Type.NUMBER:
            return {field.name: Column(Kind.NUMBER, integer, cells.PLACES)}
        case cells.Type.BOOLEAN:
            return {field.name: Column(Kind.BOOLEAN, Coalesce(integer, 0, output_field=BigIntegerField()))}
        case cells.Type.DATE:
            return {field.name: Column(Kind.DATE, Cast(cell, DateField()))}
    return {field.name: Column(Kind.TEXT, Cast(cell, TextField()))}
