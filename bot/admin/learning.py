"""The learning loop's pages: proposed changes with their replays, and the evaluation set."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db import models
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.text import Truncator
from django.views.decorators.http import require_POST

from accounts.errors import Conflict
from bot.admin.base import AdminsOnly, staff_user, transcript_url
from bot.admin.learning_forms import PROPOSAL_FORMS, CaseForm
from bot.learning import changes, freshness, loop, proposing, readings
from bot.learning.cases import SAMPLE
from bot.llm import prompts
from bot.models import EvaluationCase, Proposal, ProposalKind, ProposalStatus, Replay, ReplayStatus
from inbox.filters import number_in

_CASES_SHOWN = 20


@admin.display(description="Change")
def summary(proposal: Proposal) -> str:
    return ("(demo) " if getattr(proposal, "is_sample", False) else "") + _in_words(proposal)


def _in_words(proposal: Proposal) -> str:
    text = Truncator(proposal.text).chars(90)
    if proposal.kind == ProposalKind.VOCABULARY:
        return f"“{text}” {proposing.MEANINGS.get(proposal.meaning, proposal.meaning)}"
    return f"{proposal.get_kind_display()}: {text}"


@admin.display(description="Replay")
def outcome(proposal: Proposal) -> str:
    replay = _replay_of(proposal)
    if not replay or replay.status != ReplayStatus.DONE:
        return format_html('<span class="badge">{}</span>', replay.get_status_display() if replay else "None")
    mood = "bad" if replay.broken else "good" if replay.fixed else ""
    return format_html('<span class="badge {}">{} fixed, {} broken</span>', mood, len(replay.fixed), len(replay.broken))


def _replay_of(proposal: Proposal) -> Replay | None:
    return getattr(proposal, "replay", None)


@admin.register(Proposal)
class ProposalAdmin(AdminsOnly[Proposal]):
    list_display = [summary, outcome, "standing"]
    list_filter = ["status", "kind", "locale"]
    list_select_related = ["replay"]
    search_fields = ["text"]
    actions = ["replay_again", "reject"]

    class Media:
        js = ["learning/replay.js"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Proposal]:
        samples = EvaluationCase.objects.filter(proposal=OuterRef("pk"), conversation__kind=SAMPLE)
        return super().get_queryset(request).annotate(is_sample=Exists(samples))

    def get_ordering(self, request: HttpRequest) -> list[Any]:
        return [models.Case(models.When(~Q(status=ProposalStatus.OPEN), then=1), default=0), "-pk"]

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return super().changelist_view(request, {"title": "Proposed changes"})

    def get_urls(self) -> list[URLPattern]:
        def route(name: str, view: Callable[..., HttpResponse]) -> URLPattern:
            return path(
                f"<int:pk>/{name}/", self.admin_site.admin_view(require_POST(view)), name=f"bot_proposal_{name}"
            )

        return [route("rollback", self.roll_back), route("reopen", self.reopen), *super().get_urls()]

    def has_change_permission(self, request: HttpRequest, obj: Proposal | None = None) -> bool:
        return self.has_view_permission(request) and (not obj or obj.status == ProposalStatus.OPEN)

    def has_delete_permission(self, request: HttpRequest, obj: Proposal | None = None) -> bool:
        return self.has_view_permission(request) and bool(obj and obj.status != ProposalStatus.APPROVED)

    def get_fields(self, request: HttpRequest, obj: Proposal | None = None) -> list[Any]:
        fields = list(PROPOSAL_FORMS[_kind(request, obj)].declared_fields)
        return fields if not obj or obj.status == ProposalStatus.OPEN else []

    def get_form(self, request: HttpRequest, obj: Proposal | None = None, change: bool = False, **kwargs: Any) -> Any:
        return super().get_form(request, obj, change, **kwargs | {"form": PROPOSAL_FORMS[_kind(request, obj)]})

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"text": prompts.current().text} if _kind(request, None) == ProposalKind.PROMPT else {}

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if proposal := context["original"]:
            proposal = self.get_queryset(request).get(pk=proposal.pk)  # not as a refused form left it
            replay, is_open = _replay_of(proposal), proposal.status == ProposalStatus.OPEN
            context |= {
                "title": summary(proposal),
                "subtitle": None,
                "proposal": proposal,
                "cases": [(case, _chat_link(case)) for case in proposal.cases.select_related("reply")[:_CASES_SHOWN]],
                "replay": replay,
                "is_running": is_open and replay and replay.status in (ReplayStatus.WAITING, ReplayStatus.RUNNING),
                "may_approve": is_open and replay and loop.has_finished(replay) and freshness.is_fresh(replay),
                "overruled": is_open and proposal.meaning and proposing.present_meaning(proposal),
            }
        else:
            context["title"] = f"Propose: {ProposalKind(_kind(request, None)).label.lower()}"
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Proposal, form: Any, change: bool) -> None:
        """An edit is always replayed, so the replay that the admin saw can no longer approve it."""
        if not change:
            obj.kind = _kind(request, None)
            obj.save()
        elif edited := {name: getattr(obj, name) for name in form.changed_data}:
            changes.edit(obj, **edited)
        if form.has_changed() or not ("_approve" in request.POST or "_reject" in request.POST):
            loop.replay(obj)

    def log_change(self, request: HttpRequest, obj: Proposal, message: Any) -> Any:
        return super().log_change(request, obj, message) if message else None

    def response_add(self, request: HttpRequest, obj: Proposal, post_url_continue: Any = None) -> HttpResponse:
        return _page_of(obj)

    def response_change(self, request: HttpRequest, obj: Proposal) -> HttpResponse:
        if "_approve" in request.POST:
            return self._approve(request, obj)
        if "_reject" in request.POST:
            return self._decide(request, obj, lambda: changes.reject(obj, staff_user(request)), "Rejected.")
        return _page_of(obj)

    def roll_back(self, request: HttpRequest, pk: int) -> HttpResponse:
        proposal = get_object_or_404(Proposal, pk=pk)
        return self._decide(request, proposal, lambda: changes.roll_back(proposal, staff_user(request)), "Rolled back.")

    def reopen(self, request: HttpRequest, pk: int) -> HttpResponse:
        proposal = get_object_or_404(Proposal, pk=pk)
        return self._decide(request, proposal, lambda: loop.propose_again(proposal), "Proposed again.")

    def _approve(self, request: HttpRequest, proposal: Proposal) -> HttpResponse:
        seen, acknowledged = number_in(request.POST, "replay"), "acknowledged" in request.POST
        approve = partial(loop.approve, proposal, staff_user(request), replay_id=seen, acknowledged=acknowledged)
        done = "Approved despite its replay" if acknowledged else "Approved"
        return self._decide(request, proposal, approve, f"{done}, and in use from now.")

    def _decide(self, request: HttpRequest, proposal: Proposal, act: Callable[[], None], done: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        try:
            act()
        except Conflict as error:
            self.message_user(request, error.message, messages.ERROR)
        else:
            self.log_change(request, proposal, done)
            self.message_user(request, done, messages.SUCCESS)
        return _page_of(proposal)

    @admin.display(description="Status")
    def standing(self, proposal: Proposal) -> str:
        if proposal.status != ProposalStatus.APPROVED:
            return proposal.get_status_display()
        address = reverse("admin:bot_proposal_rollback", args=[proposal.pk])
        return format_html('In use <button class="button" formaction="{}">Roll back</button>', address)

    @admin.action(description="Replay the selected changes", permissions=["change"])
    def replay_again(self, request: HttpRequest, queryset: QuerySet[Proposal]) -> None:
        for proposal in (selected := queryset.filter(status=ProposalStatus.OPEN)):
            loop.replay(proposal)
        self.message_user(request, f"Being replayed: {len(selected)}.")

    @admin.action(description="Reject the selected changes", permissions=["change"])
    def reject(self, request: HttpRequest, queryset: QuerySet[Proposal]) -> None:
        rejected = 0
        for proposal in queryset.filter(status=ProposalStatus.OPEN):
            with suppress(Conflict):  # someone has just decided on it
                changes.reject(proposal, staff_user(request))
                self.log_change(request, proposal, "Rejected.")
                rejected += 1
        self.message_user(request, f"Rejected: {rejected}.")


@admin.register(EvaluationCase)
class EvaluationCaseAdmin(AdminsOnly[EvaluationCase]):
    form = CaseForm
    fields = ["conversation", "is_active", "chat", "proposal"]
    readonly_fields = ["chat", "proposal"]
    list_display = ["said", "kind", "expected", "is_active", "proposal", "created_at"]
    list_filter = ["is_active"]
    list_select_related = ["proposal"]
    search_fields = ["conversation"]
    ordering = ["-pk"]

    def said(self, case: EvaluationCase) -> str:
        return Truncator(" / ".join(turn["say"] for turn in case.conversation["turns"])).chars(90)

    def kind(self, case: EvaluationCase) -> str:
        return str(case.conversation.get("kind", ""))

    def expected(self, case: EvaluationCase) -> str:
        calls = case.conversation["turns"][-1].get("calls")
        return "Its ledger and replies" if calls is None else Truncator(readings.describe(calls)).chars(120)

    def chat(self, case: EvaluationCase) -> str:
        return _chat_link(case) or "-"


def _kind(request: HttpRequest, proposal: Proposal | None) -> str:
    if proposal:
        return proposal.kind
    asked = request.GET.get("kind", "")
    return asked if asked in PROPOSAL_FORMS else ProposalKind.VOCABULARY


def _page_of(proposal: Proposal) -> HttpResponse:
    return redirect("admin:bot_proposal_change", proposal.pk)


def _chat_link(case: EvaluationCase) -> str:
    if not case.reply:
        return ""
    return format_html(
        '<a href="{}?message={}">Open the chat</a>', transcript_url(case.reply.session_id), case.reply_id
    )
