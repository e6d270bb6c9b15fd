import unicodedata


def folded(text: str) -> str:
    """In capitals, with no accents and single spaces."""
    letters = (each for each in unicodedata.normalize("NFKD", text) if unicodedata.category(each) not in ("Mn", "Cf"))
    return " ".join("".join(letters).upper().split())
