"""The versions of the model's system instruction."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from bot.admin.base import staff_user
from bot.llm import prompts
from bot.models import PromptVersion


@admin.register(PromptVersion)
class PromptVersionAdmin(admin.ModelAdmin[PromptVersion]):
    """Adding one starts from the text in use. None is ever changed or deleted."""

    list_display = ["__str__", "note", "author", "created_at", "is_active"]
    list_select_related = ["author"]
    fields = ["text", "note"]
    actions = ["put_in_use", "stop_using"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"text": prompts.current().text}

    def save_model(self, request: HttpRequest, obj: PromptVersion, form: Any, change: bool) -> None:
        obj.pk = prompts.publish(obj.text, note=obj.note, author=staff_user(request)).pk

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    @admin.action(description="Put the selected version in use", permissions=["add"])
    def put_in_use(self, request: HttpRequest, queryset: QuerySet[PromptVersion]) -> None:
        if len(queryset) != 1:
            self.message_user(request, "Select one version.", messages.ERROR)
            return
        prompts.activate(queryset[0])
        self.log_change(request, queryset[0], "Put in use.")
        self.message_user(request, f"{queryset[0]} is in use.")

    @admin.action(description="Go back to the built-in instruction", permissions=["add"])
    def stop_using(self, request: HttpRequest, queryset: QuerySet[PromptVersion]) -> None:
        if (in_use := prompts.current()).pk:
            self.log_change(request, in_use, "Taken out of use.")
        prompts.activate(None)
        self.message_user(request, "The built-in instruction is in use.")
