import sys
import unicodedata
from pathlib import Path

import pygame

from tests.ui.user import HIDDEN
from ui.kit import fonts
from ui.wording import visible
from world.scenario import Scenario


def test_the_bundled_font_has_its_own_greek_and_arrows(user):
    letters = ["α", "β", "→", "\U0010fffd"]  # the last is in no font
    drawn = {pygame.image.tobytes(fonts.render(c, 20, False, "#000000"), "RGBA") for c in letters}
    assert len(drawn) == len(letters)
    assert not pygame.mixer.get_init()


def test_whatever_is_left_of_any_mark_or_control_has_a_width(user):
    """pygame_gui draws each piece of an entry's text to measure it, and fails on no width."""
    everything = map(chr, range(sys.maxunicode + 1))
    suspects = [c for c in everything if unicodedata.category(c) in ("Mn", "Me", "Cf", "Cc", "Zs")]
    for size in (7, 13, 26):
        assert all(fonts.font(size, False).size(c)[0] for c in visible("".join(suspects)))


def test_names_that_cannot_be_seen_are_drawn_as_nothing(sit_down):
    species = {"\ufe0f": {"initial": 9}, "vole": {"initial": 7, "plural": HIDDEN}}
    user = sit_down(Scenario(name=HIDDEN, description=HIDDEN, species=species), watching=False)
    Path("\ufe0f").mkdir()
    Path("\u200b.toml").touch()
    user.press("p")
    user.press("t")
    user.press("o", control=True)
    assert {"9", "7", "\ufe0f", "\u200b.toml"} <= user.reads()
    assert user.window.display.window.title == " (stopped) - Preywatch"
