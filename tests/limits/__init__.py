"""The limits of docs/limits.md, each just under and far over.

A few are tried beside their subject, whose other rules the same steps prove: the model's breaker, each market tool's
calls a minute, the throttles on guessing, and the staff's page of chats and dashboard's hours.
"""
