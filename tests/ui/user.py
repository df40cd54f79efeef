"""Someone at the window, who has only a mouse and a keyboard: real events on the dummy driver."""

import os
import threading
import time
from unittest import mock

os.environ["SDL_VIDEODRIVER"] = "dummy"

import pygame

import preywatch
from preywatch.commands.gui.api import SERVICES
from ui.kit import fonts
from ui.model.link import Link
from ui.window import Window, start_pygame
from world.storage.scenario_file import load

PATIENCE = 240  # seconds; enough to compile the engine on a busy machine
QUICK_HALT = {"world.mixing": "global", "monitor.replicates": 60} | {
    f"species.{name}.{age}": None
    for name in ("prey", "predator")
    for age in ("maturity_age", "max_age")
}
HIDDEN = "\u202a\u200b\u00ad\ufeff\u200d\u2066\ufe0f\u034f\x07\U000e0101"  # take no room


def counts_after(steps, scenario="surveillance", seed=1):
    simulation = preywatch.Simulation(scenario, seed)
    simulation.step(steps)
    return tuple(simulation.counts.values())


class ThreadLink(Link):
    """The run in a thread, which spares each test a second of imports."""

    def _connect(self, services):
        from ui.model.loop import Loop

        self.loop = Loop(services, self._deliver)
        self._thread = threading.Thread(target=self.loop.serve, daemon=True)
        self._thread.start()

    def _send(self, name, arguments):
        self.sent += 1
        self.loop.command(name, arguments)

    def close(self):
        self.loop.close()
        self._thread.join()


class User:
    def __init__(
        self,
        source="surveillance",
        changes=None,
        *,
        seed=1,
        size=(1320, 700),
        link=ThreadLink,
        watching=True,
        detailed=True,
    ):
        start_pygame()
        pygame.event.clear()
        scenario = load(source, changes)
        self.link = link(SERVICES)
        self.link.driver.begin(scenario, seed)
        self.link.driver.set_watching(watching)
        self.window = Window(scenario, self.link, size)
        self.scene = self.window.scene
        self.scene.choices.detailed = detailed
        self.settle()

    def leave(self):
        self.link.close()
        self.window.close()

    @property
    def sees(self):
        return self.scene.snapshot

    @property
    def notices(self):
        return " ".join(notice.text for notice in self.scene.notices)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain. Notices: {self.notices}"
            self.link.arrived.wait(0.05)
            self.scene.take_messages()
        self.window.draw()

    def settle(self):
        """Wait until everything asked for has been done and drawn."""
        self.scene.report_showing()
        self.wait_for(
            lambda: (
                self.scene.ready
                and not self.scene.tasks.under_way
                and self.scene.caught_up
                and (self.sees.running or not self.sees.busy)
            )
        )
        if self.scene.tasks.under_way:  # the last frame began more, such as opening a lesson
            self.settle()

    def post(self, kind, **details):
        pygame.event.post(pygame.Event(kind, **details))
        self.window.turn()

    def controls(self):
        return {region.name: region.box for region in self.scene.widgets.pointer.regions}

    def reads(self):
        """Every line of text on the window, as it is drawn."""
        self.scene.changes += 1
        with mock.patch.object(fonts, "render", wraps=fonts.render) as render:
            self.window.draw()
        return {call.args[0] for call in render.call_args_list}

    def place(self, name, across=0.5, down=0.5):
        """In the desktop's points, as the mouse reports them."""
        box, scale = self.controls()[name], self.scene.canvas.scale / self.window.display.density
        return round((box.x + across * box.width) * scale), round(
            (box.y + down * box.height) * scale
        )

    def hover(self, position):
        self.post(pygame.MOUSEMOTION, pos=position, rel=(0, 0), buttons=(0, 0, 0))

    def drag(self, start, end, button=pygame.BUTTON_LEFT):
        self.post(pygame.MOUSEBUTTONDOWN, pos=start, button=button)
        if end != start:
            self.hover(end)
        self.post(pygame.MOUSEBUTTONUP, pos=end, button=button)
        self.settle()

    def click(self, name, across=0.5, down=0.5):
        self.drag(position := self.place(name, across, down), position)

    def scroll(self, name, notches):
        self.hover(self.place(name))
        self.post(pygame.MOUSEWHEEL, x=0, y=notches)
        self.settle()

    def press(self, key, control=False, shift=False):
        typed = key if len(key) == 1 and not control else ""
        mod = (pygame.KMOD_LCTRL if control else 0) | (pygame.KMOD_LSHIFT if shift else 0)
        code = pygame.key.key_code(key)
        pygame.event.post(pygame.Event(pygame.KEYDOWN, key=code, mod=mod, unicode=typed))
        self.post(pygame.KEYUP, key=code, mod=mod)
        self.settle()

    @property
    def focused(self):
        region = self.scene.widgets.focus.region
        return region and region.name

    def tab_to(self, name):
        for _ in range(400):
            if self.focused == name:
                return
            self.post(pygame.KEYDOWN, key=pygame.K_TAB, mod=0, unicode="")
        raise AssertionError(f"Tab never reaches {name}")

    def type(self, text):
        self.post(pygame.TEXTINPUT, text=text)
        self.press("return")

    def paste(self, text):
        pygame.scrap.put_text(text)
        self.press("v", control=True)

    @property
    def typed(self):
        return self.scene.widgets.typing.line.get_text()

    def fill(self, name, text):
        """And leave the box, so that keys are shortcuts again."""
        self.click(name)
        self.type(text)
        if self.scene.widgets.in_entry and not self.scene.dialog:
            self.press("escape")

    def drop(self, path):
        self.post(pygame.DROPFILE, file=str(path))
        self.settle()

    def run_until_stopped(self):
        """At full speed, to a halt or the end."""
        self.click("speed", 0.99)
        self.click("start")
        self.wait_until_stopped()

    def wait_until_stopped(self):
        self.wait_for(lambda: not self.sees.running)
        self.settle()
