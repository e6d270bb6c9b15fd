"""Conversations and feedback as files: records for people, and training files for models."""

NEVER_TRAINED_ON = ("whatsapp",)  # its terms forbid that, even with the personal details removed
