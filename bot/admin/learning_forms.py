"""The forms in which an admin edits what the bot would be taught."""

import json
from typing import Any

from django import forms
from pydantic import TypeAdapter, ValidationError

from accounts.errors import Invalid
from accounts.models import User
from accounts.regions import locale_choices
from accounts.text import is_storable
from bot.language.tokens import spelling
from bot.learning import cases, proposing, reviews
from bot.models import EvaluationCase, Proposal, ProposalKind

_NO_DETAILS = "Every user's messages will be read with this, so take out any personal detail that is left."


class ReadableJSONField(forms.JSONField):
    def prepare_value(self, value: Any) -> Any:
        is_as_typed = isinstance(value, forms.fields.InvalidJSONInput)
        return value if is_as_typed else json.dumps(value, indent=2, ensure_ascii=False)

    def validate(self, value: Any) -> None:
        super().validate(value)
        if "\\u0000" in json.dumps(value) or not is_storable(json.dumps(value, ensure_ascii=False)):
            raise forms.ValidationError("It holds a NUL byte or a broken character.")


class WordsField(forms.CharField):
    def to_python(self, value: Any) -> Any:
        """A browser sends every line break as CRLF, which is no edit."""
        return super().to_python(value.replace("\r\n", "\n") if isinstance(value, str) else value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.to_python(initial), data)


def _locale_field() -> forms.ChoiceField:
    return forms.ChoiceField(label="For", choices=[*locale_choices(), ("", "Every locale")], required=False)


class VocabularyForm(forms.ModelForm[Proposal]):
    text = forms.CharField(label="Phrase", max_length=100, help_text=f"Case and accents do not matter. {_NO_DETAILS}")
    meaning = forms.ChoiceField(choices=proposing.MEANINGS)
    locale = _locale_field()

    def clean_text(self) -> str:
        phrase: str = self.cleaned_data["text"]
        if not any(word.isalpha() for word in spelling(phrase)):
            raise forms.ValidationError("A phrase needs a word.")
        return phrase


class ExampleForm(forms.ModelForm[Proposal]):
    text = WordsField(label="Message", max_length=4200, widget=forms.Textarea({"rows": 2}), help_text=_NO_DETAILS)
    calls = ReadableJSONField(label="Right reading", required=False, help_text="Tool calls. [] is to do nothing.")
    locale = _locale_field()

    def clean_calls(self) -> list[dict[str, Any]]:
        try:
            given = TypeAdapter(list[cases.ExpectedCall]).validate_python(self.cleaned_data["calls"] or [])
            reviews.check_calls(calls := [call.model_dump() for call in given], User(timezone="UTC"))
        except ValidationError as error:
            raise forms.ValidationError("Give a list, each item with a name and arguments.") from error
        except Invalid as error:
            raise forms.ValidationError(error.message) from error
        return calls


class GuidanceForm(forms.ModelForm[Proposal]):
    text = WordsField(
        label="Addition",
        max_length=10_000,
        widget=forms.Textarea({"rows": 4}),
        help_text=f"It goes at the end of the system instruction. {_NO_DETAILS}",
    )


class PromptForm(forms.ModelForm[Proposal]):
    text = WordsField(label="System instruction", max_length=50_000, widget=forms.Textarea({"rows": 20}))


PROPOSAL_FORMS: dict[str, type[forms.ModelForm[Proposal]]] = {
    ProposalKind.VOCABULARY: VocabularyForm,
    ProposalKind.EXAMPLE: ExampleForm,
    ProposalKind.GUIDANCE: GuidanceForm,
    ProposalKind.PROMPT: PromptForm,
}


class CaseForm(forms.ModelForm[EvaluationCase]):
    conversation = ReadableJSONField(
        widget=forms.Textarea({"rows": 24}), help_text="One line of a file that `tally evaluate` reads."
    )

    def clean_conversation(self) -> dict[str, Any]:
        try:
            return cases.read_case(json.dumps(self.cleaned_data["conversation"])).as_json()
        except Invalid as error:
            raise forms.ValidationError(error.message) from error
