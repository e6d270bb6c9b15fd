"""The tool for lists that the user defines."""

from typing import Annotated, Literal

from pydantic import Field

from accounts.errors import NotFound
from bot.assistant import cells, collections
from bot.assistant.fields import Words, also_named
from bot.assistant.models import Collection, CollectionRow
from bot.assistant.shapes import CollectionShape, RowShape
from bot.tools.assistant.managing import Managing, listed, manages, needed
from bot.tools.registry import Data, ToolContext
from finance.fields import Name, RowId


class CollectionCall(Managing, collections.CollectionPatch):
    action: Literal["list", "get", "create", "update", "delete", "add_row", "update_row", "delete_row"] = "list"
    name: Annotated[Name | None, also_named("name", "collection")] = None
    id: Annotated[RowId | None, also_named("id", "collection_id")] = None
    values: Annotated[collections.Values | None, also_named("values", "data", "row")] = None
    item: Annotated[Words | None, Field(description="A row's first text, to add or to find it.")] = None
    row_id: RowId | None = None


def _chosen(context: ToolContext, given: CollectionCall) -> Collection:
    return collections.find(context.user, given.id or needed(given.name, "name"))


def _chosen_row(collection: Collection, given: CollectionCall) -> CollectionRow:
    return collections.find_row(collection, given.row_id or needed(given.item, "row_id"))


def _starts_a_list(context: ToolContext, given: CollectionCall) -> bool:
    """Adding milk to the shopping list needs no such list beforehand."""
    if not (given.action == "add_row" and given.item and given.name) or given.id or given.values:
        return False
    try:
        _chosen(context, given)
    except NotFound:
        return True
    return False


def _preview(context: ToolContext, given: CollectionCall) -> Data:
    if given.action == "create" or _starts_a_list(context, given):
        return {}
    collection = _chosen(context, given)
    is_about_a_row = given.action in ("update_row", "delete_row")
    row = RowShape.of(_chosen_row(collection, given)).values if is_about_a_row else {}
    first_value = next(iter(row.values()), None)
    return {"subject": f"{collection.name} › {first_value}" if first_value else collection.name}


@manages(drastic_actions=("delete",), preview=_preview)
def manage_collection(context: ToolContext, given: CollectionCall) -> Data:
    """Lists that the user keeps, such as subscriptions to review: define one with typed fields, or change its rows."""
    if given.action == "list":
        return {"action": "list", **listed("collections", list(context.user.collections.all()), CollectionShape.of)}
    if given.action == "create":
        collection = collections.create(context, given.part(collections.NewCollection))
    elif _starts_a_list(context, given):
        name = given.name or ""
        collection = collections.create(context, collections.NewCollection(name=name[:1].upper() + name[1:]))
    elif given.action == "update":
        patch = given.part(collections.CollectionPatch, without="" if given.id else "name")
        collection = collections.change(context, _chosen(context, given), patch)
    else:
        collection = _chosen(context, given)
    data = {"action": given.action, "id": collection.pk, "collection": CollectionShape.of(collection).data()}
    if given.action == "get":
        data |= listed("rows", list(collection.rows.all()), RowShape.of)
    elif given.action == "delete":
        collection.delete()
    elif given.action.endswith("_row"):
        data["row"] = _write_row(context, collection, given)
    return data


def _write_row(context: ToolContext, collection: Collection, given: CollectionCall) -> Data:
    if given.action == "add_row":
        fields = cells.fields_of(collection)
        first_text = next((field for field in fields if field.type == cells.Type.TEXT), fields[0])
        values = ({first_text.name: given.item} if given.item else {}) | (given.values or {})
        return RowShape.of(collections.add_row(context, collection, values)).data()
    row = _chosen_row(collection, given)
    if given.action == "update_row":
        return RowShape.of(collections.change_row(context, row, needed(given.values, "values"))).data()
    shown = RowShape.of(row).data()
    row.delete()
    return shown
