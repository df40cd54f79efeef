"""The names of keys. Shortcuts are named in Latin letters, which not every layout has."""

import string
import sys
import unicodedata

import pygame

CONTROL = pygame.KMOD_CTRL | pygame.KMOD_GUI  # Command on macOS
LETTER_AT = dict(enumerate(string.ascii_lowercase, pygame.KSCAN_A))  # on a US keyboard
SCANCODES = 512
REPEAT_AFTER, REPEAT_EVERY = 400, 40  # milliseconds


def name_of(event: pygame.Event) -> str:
    """Such as 'ctrl shift z', 'enter' or 'page up'."""
    control = "ctrl " if is_control_held(event) else ""
    shift = "shift " if event.mod & pygame.KMOD_SHIFT else ""
    key = pygame.key.name(event.key)
    return control + shift + ("enter" if key == "return" else key.strip("[]") or key)


def is_control_held(event: pygame.Event) -> bool:
    """Windows reports AltGr, which types a character, as Ctrl with Alt."""
    return bool(event.mod & CONTROL) and not event.mod & pygame.KMOD_ALT


def repeat_held_keys() -> None:
    pygame.key.set_repeat(REPEAT_AFTER, REPEAT_EVERY)


class HeldKeys:
    """Tells a key that repeats because it is held from one that is pressed anew."""

    def __init__(self) -> None:
        self._down: set[int] = set()

    def is_repeat(self, event: pygame.Event) -> bool:
        if event.type == pygame.KEYUP:
            self._down.discard(event.key)
        elif event.type == pygame.WINDOWFOCUSLOST:
            self._down.clear()
        elif event.type == pygame.KEYDOWN:
            if event.key in self._down and pygame.key.get_pressed()[event.key]:
                return True
            self._down.add(event.key)
        return False


def latin_key(event: pygame.Event) -> int:
    """The key itself on a Latin layout. On any other, the letter that US keyboards have there."""
    letter = LETTER_AT.get(getattr(event, "scancode", pygame.KSCAN_UNKNOWN))
    if letter and (_is_of_another_script(event.key) or not _layout_has(letter)):
        return ord(letter)
    return event.key


def _is_of_another_script(key: int) -> bool:
    if not 127 < key <= sys.maxunicode:
        return False
    return chr(key).isalpha() and not unicodedata.name(chr(key), "").startswith("LATIN")


def _layout_has(letter: str) -> bool:
    """Greek has a semicolon in Q's place, but so has a kind of Dvorak, whose Q is elsewhere."""
    places = pygame.key.ScancodeWrapper(map(bool, range(SCANCODES)))  # only the unknown one is 0
    return places[ord(letter)]
