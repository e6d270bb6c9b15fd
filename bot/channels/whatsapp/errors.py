"""Meta's error codes, sorted by what Tally should do. They come with an answer, or later with a failed status."""

from collections.abc import Mapping
from typing import Any, Self

from django.conf import settings

from accounts.text import make_storable
from bot.channels import errors

NOT_ON_THE_TEST_LIST = 131030
NO_SUCH_TEMPLATE = 132001

_WINDOW_CLOSED = 131047
_SAME_RECIPIENT_TOO_FAST = 131056
_PASSING = {1, 2, 4, 80007, 130429, 131000, 131016, 131057}
_CURES = {
    (0, 190): "Put a system user's token in WHATSAPP_TOKEN: the dashboard's own expire within a day.",
    (3, 10, 131005, *range(200, 300)): "Give WHATSAPP_TOKEN the permission whatsapp_business_messaging.",
    (131042,): "Add or mend the payment method of the WhatsApp Business account.",
    (368, 131031, 131048): "Meta has restricted the account or the number. See WhatsApp Manager.",
}


class GraphError(Exception):
    """`code` is None when Meta gave none, and `status` is 0 when no answer came."""

    def __init__(self, description: str, *, code: int | None = None, status: int = 0, passing: bool = False) -> None:
        super().__init__(f"WhatsApp: {description}" if code is None else f"WhatsApp: error {code}, {description}")
        self.code = code
        self.status = status
        self._said_passing = passing

    @classmethod
    def read(cls, error: object, status: int) -> Self:
        fields: Mapping[str, Any] = error if isinstance(error, dict) else {}
        data = fields.get("error_data")
        parts = (fields.get("title") or fields.get("message"), data.get("details") if isinstance(data, dict) else data)
        description = ": ".join(str(part) for part in parts if part) or f"HTTP {status}"
        if settings.WHATSAPP_TOKEN:
            description = description.replace(settings.WHATSAPP_TOKEN, "[hidden]")
        code = int(fields["code"]) if str(fields.get("code")).isdecimal() else None
        return cls(make_storable(description[:300]), code=code, status=status, passing=bool(fields.get("is_transient")))

    @property
    def cure(self) -> str:
        """What the operator must do, if it is theirs to mend."""
        return next((cure for codes, cure in _CURES.items() if self.code in codes), "")

    @property
    def is_final(self) -> bool:
        if self.cure or self._said_passing or self.code in _PASSING:
            return False
        # A code in Meta's ranges for messages and templates is about this message, whatever the status.
        return 131000 <= (self.code or 0) < 133000 or not (self.status in (0, 429) or self.status >= 500)

    def for_delivery(self) -> errors.DeliveryError:
        if self.code == _WINDOW_CLOSED:
            return errors.WindowClosed(str(self))
        if self.code == _SAME_RECIPIENT_TOO_FAST:
            return errors.TooFast(str(self))
        if self.cure:
            return errors.NeedsOperator(f"{str(self).rstrip('.')}. {self.cure}")
        return errors.DeliveryError(str(self), final=self.is_final)
