"""The language models' settings: providers and their keys, the order of models, prices and caps."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.validators import RegexValidator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_post_parameters

from accounts import encryption
from bot.admin.base import staff_user
from bot.llm import endpoints, spending, status
from bot.llm.breaker import Breaker
from bot.llm.endpoints import Endpoint
from bot.media import ocr, speech
from bot.models import ChatModel, ModelPrice, ModelProvider, ModelSettings, ProviderKind

_AN_ADDRESS = RegexValidator(r"^https?://[^\s/@?#]+(/[^\s?#]*)?$", "Give an address such as http://localhost:11434/v1.")


class _TestedAdmin(admin.ModelAdmin[Any]):
    """Has a "Save and test" button. The call is made after the save has committed, never inside it."""

    change_form_template = "admin/bot/tested_form.html"

    def to_test(self, saved: Any) -> list[Endpoint]:
        raise NotImplementedError

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        request.META["tally.saved"] = obj

    @method_decorator(sensitive_post_parameters("new_key"))
    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().changeform_view(request, *args, **kwargs)
        if "_test" not in request.POST or not (saved := request.META.get("tally.saved")):
            return response
        if not (listed := self.to_test(saved)):
            self.message_user(request, "There is no model to test. Add one in the model settings.", messages.WARNING)
        for endpoint in listed:
            fault = status.fault_of(endpoint, tester=staff_user(request))
            text = f"{endpoint.label} failed. {fault}" if fault else f"{endpoint.label} works."
            self.message_user(request, text, messages.ERROR if fault else messages.SUCCESS)
        return redirect(f"admin:bot_{self.opts.model_name}_change", saved.pk)


class ProviderForm(forms.ModelForm[ModelProvider]):
    new_key = forms.RegexField(
        r"^[!-~]+$",
        max_length=500,
        strip=True,
        required=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password", "class": "vTextField"}),
        help_text="Leave it empty to keep the one that is stored. A new kind or address needs it again.",
        error_messages={"invalid": "A key has no spaces or accents."},
    )
    remove_key = forms.BooleanField(required=False)

    def clean_base_url(self) -> str:
        address: str = self.cleaned_data["base_url"].rstrip("/")
        if address or self.cleaned_data.get("kind") == ProviderKind.COMPATIBLE:
            _AN_ADDRESS(address)
        return address

    def save(self, commit: bool = True) -> ModelProvider:
        given = self.cleaned_data
        # Or whoever can edit the address could have the stored key sent to a server of their own.
        has_moved = any(self.initial.get(name, "") != given[name] for name in ("kind", "base_url"))
        if given["new_key"] or given["remove_key"] or has_moved:
            self.instance.key = given["new_key"]
        return super().save(commit)


@admin.register(ModelProvider)
class ModelProviderAdmin(_TestedAdmin):
    form = ProviderForm
    list_display = ["name", "kind", "base_url", "stored_key"]
    fields = ["name", "kind", "base_url", "stored_key", "new_key", "remove_key"]
    readonly_fields = ["stored_key"]

    @admin.display(description="Key")
    def stored_key(self, provider: ModelProvider) -> str:
        shown = encryption.masked(provider.key) if provider.key else "Not set"
        if provider.has_unreadable_key:
            shown = "Not set: the stored one cannot be decrypted"
        is_overruled = provider.kind in endpoints.from_environment()
        return f"{shown} (the environment's key and address are used instead)" if is_overruled else shown

    def to_test(self, saved: ModelProvider) -> list[Endpoint]:
        listed = [endpoints.of_model(model) for model in saved.chat_models.all()]
        default = endpoints.with_default_model(endpoints.of_provider(saved))
        return listed or ([default] if default.model else [])


class ChatModelInline(admin.TabularInline[ChatModel, ModelSettings]):
    model = ChatModel
    extra = 1
    verbose_name = "model"
    verbose_name_plural = "The primary model and its fallbacks"


class ModelPriceInline(admin.TabularInline[ModelPrice, ModelSettings]):
    model = ModelPrice
    extra = 1
    verbose_name = "price"
    verbose_name_plural = "Prices, in US dollars a million tokens"


@admin.register(ModelSettings)
class ModelSettingsAdmin(_TestedAdmin):
    change_form_template = "admin/bot/model_settings.html"
    inlines = [ChatModelInline, ModelPriceInline]
    readonly_fields = ["in_use", "painters", "engines", "spent_this_month"]
    fieldsets = [
        (None, {"fields": ["in_use", "thinking_level", "context_tokens"]}),
        (
            "Voice and pictures",
            {
                "fields": [
                    "engines",
                    "transcription_model",
                    "reads_pictures",
                    "painters",
                    "image_model",
                    "gemini_image_model",
                ]
            },
        ),
        (
            "Cost",
            {
                "fields": [
                    "spent_this_month",
                    "daily_cap",
                    "monthly_cap",
                    "default_input_price",
                    "default_output_price",
                    "picture_price",
                ]
            },
        ),
    ]

    @admin.display(description="In use now")
    def in_use(self, _: ModelSettings) -> str:
        lines = [f"{each.label} (breaker {Breaker(each).state.replace('_', ' ')})" for each in endpoints.chain()]
        return "\n".join([*lines, f"LLM_MODE is {settings.LLM_MODE}."] if lines else ["None: the parser works alone."])

    @admin.display(description="Image models in use")
    def painters(self, _: ModelSettings) -> str:
        return "\n".join(each.label for each in endpoints.painters()) or "None: no picture is drawn or edited."

    @admin.display(description="On this machine")
    def engines(self, _: ModelSettings) -> str:
        extras = {"Voice notes": ("voice", speech.is_installed()), "Receipts": ("ocr", ocr.is_installed())}
        return "\n".join(
            f"{what}: the extra “{extra}” is {'installed' if is_installed else 'not installed, so they need a model'}."
            for what, (extra, is_installed) in extras.items()
        )

    @admin.display(description="Spent this month")
    def spent_this_month(self, _: ModelSettings) -> str:
        return f"US${spending.spent_this_month():,.2f}"

    def to_test(self, saved: ModelSettings) -> list[Endpoint]:
        return endpoints.chain()

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> ModelSettings:
        return ModelSettings.load()

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:bot_modelsettings_change", 1)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
