"""What every route of the OpenAPI schema shares: the ways to authenticate, the error, and Idempotency-Key."""

from functools import cache
from typing import Any, Literal

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiParameter
from pydantic import BaseModel, create_model
from rest_framework import serializers

PAGING = [
    OpenApiParameter("limit", {"type": "integer", "minimum": 1}, description="50 by default, 200 at most."),
    OpenApiParameter("offset", {"type": "integer", "minimum": 0}),
]


class ErrorDetail(BaseModel):
    code: str
    message: str
    details: dict[str, Any]


class Error(BaseModel):
    ok: Literal[False]
    error: ErrorDetail


class TokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "accounts.api.authentication.TokenAuthentication"
    name = "bearer"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        if self.method == "GET" or self.path.startswith("/auth/"):
            return []
        description = "For 24 hours, a repeat gets the first answer."
        return [OpenApiParameter("Idempotency-Key", str, OpenApiParameter.HEADER, description=description)]

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        error = {"application/json": {"schema": self.resolve_serializer(Error, direction).ref}}  # type: ignore[arg-type]
        return super()._get_response_bodies(direction) | {"default": {"description": "An error.", "content": error}}

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False  # a list's page is declared whole, by `page_of`

    def get_operation_id(self) -> str:
        return f"{self.method.lower()}_{'_'.join(part.strip('{}') for part in self.path.split('/') if part)}".replace(
            "-", "_"
        )


@cache
def page_of(shape: type[BaseModel | serializers.Serializer[Any]]) -> Any:
    if issubclass(shape, serializers.Serializer):
        fields = {"results": shape(many=True), "next": serializers.CharField(allow_null=True)}
        return type(f"{shape.__name__.removesuffix('Serializer')}Page", (serializers.Serializer,), fields)
    return create_model(f"{shape.__name__}Page", results=(list[shape], ...), next=(str | None, ...))  # type: ignore[valid-type]


def query_parameters(model: type[BaseModel]) -> list[OpenApiParameter]:
    """A model's fields as a list's filters, with its paging."""
    schema = model.model_json_schema()
    parameters = list(PAGING)
    for name, field in schema["properties"].items():
        kind = field.get("anyOf", [field])[0]
        kind = schema["$defs"][kind["$ref"].rpartition("/")[2]] if "$ref" in kind else kind
        parameters.append(OpenApiParameter(name, kind, description=field.get("description", "")))
    return parameters
