import re

import schemathesis
from django.test import Client
from django.urls import resolve

from bot.tools import all_tools
from tests.routes import all_routes

DESCRIBED_ELSEWHERE = {"/mcp", "/api/docs"}


def operations(openapi):
    return {(method.upper(), path): each for path, item in openapi["paths"].items() for method, each in item.items()}


def test_it_is_valid_and_made_without_a_warning(generated):
    openapi, complaints = generated

    assert complaints == []
    schemathesis.openapi.from_dict(openapi).validate()
    for kind, name in set(re.findall(r"#/components/(\w+)/([\w.-]+)", str(openapi))):
        assert name in openapi["components"][kind]


def test_it_has_every_route_and_tool(openapi):
    def is_documented(method, route):
        patterns = (re.sub(r"{\w+}", "[^/]+", path) for each, path in operations(openapi) if each == method)
        return any(re.fullmatch(pattern, route.path) for pattern in patterns)

    routes = [each for each in all_routes() if each.is_api and each.path not in {*DESCRIBED_ELSEWHERE, "/api/tools/x"}]

    assert [(method, each.path) for each in routes for method in each.methods if not is_documented(method, each)] == []
    assert {f"/api/tools/{tool.name}" for tool in all_tools()} <= openapi["paths"].keys()
    assert all(resolve(path) for path in openapi["paths"] if "{" not in path)


def test_each_operation_says_what_it_does_gives_and_refuses(openapi):
    def is_vague(operation):
        replies = [each.get("content", {}).get("application/json") for each in operation["responses"].values()]
        is_shapeless = any(reply and not reply["schema"].keys() & {"$ref", "properties", "oneOf"} for reply in replies)
        description = operation.get("description", "").removesuffix("An API token is refused here.")
        return is_shapeless or not description or "default" not in operation["responses"]

    vague = [key for key, operation in operations(openapi).items() if is_vague(operation)]
    assert not vague, f"These need a docstring, or `responses` with fields: {vague}"


def test_its_page_is_public_and_loads_nothing_from_elsewhere():
    page = Client().get("/api/docs").text
    addresses = re.findall(r'(?:src|href)="(.*?)"', page)

    assert addresses
    assert [each for each in addresses if not each.startswith("/") or Client().get(each).status_code != 200] == []
