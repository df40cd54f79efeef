"""Wording that the monitor and the window share. It needs no Numba, so it loads at once."""


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
