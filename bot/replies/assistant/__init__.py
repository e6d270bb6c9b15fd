"""Wording for the assistant's tools. A module lists its results under WORDING, and its offers under OFFERS."""
