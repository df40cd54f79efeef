"""A predator-prey simulator that watches for extinction."""

from typing import TYPE_CHECKING

from preywatch import layout, lazy

__version__ = "0.3.0"

# A script may have a ui.py of its own even beside a clone: only the window needs ours.
layout.refuse_namesakes(package for package in layout.PACKAGES if package != "ui")

# Each name below is imported on first use, so that `preywatch --help` need not wait for NumPy.
# No module of this package may share a name with one of these: importing it would replace it.
_HOMES = lazy.homes(__file__)
__all__ = sorted(_HOMES)

if TYPE_CHECKING:
    from basics.errors import InputError as InputError
    from basics.errors import SolverError as SolverError
    from preywatch.commands.analyze.api import Analysis as Analysis
    from preywatch.commands.analyze.api import analyze as analyze
    from preywatch.commands.assess.api import Assessment as Assessment
    from preywatch.commands.assess.api import assess as assess
    from preywatch.commands.compare.api import Comparison as Comparison
    from preywatch.commands.compare.api import compare as compare
    from preywatch.commands.fit.api import Fit as Fit
    from preywatch.commands.fit.api import fit as fit
    from preywatch.commands.habitat.api import HabitatMap as HabitatMap
    from preywatch.commands.habitat.api import habitat as habitat
    from preywatch.commands.presets.api import presets as presets
    from preywatch.commands.run.api import RunResult as RunResult
    from preywatch.commands.run.api import run as run
    from preywatch.commands.sensitivity.api import Sensitivity as Sensitivity
    from preywatch.commands.sensitivity.api import sensitivity as sensitivity
    from preywatch.commands.solve.api import Solution as Solution
    from preywatch.commands.solve.api import solve as solve
    from preywatch.commands.sweep.api import Sweep as Sweep
    from preywatch.commands.sweep.api import sweep as sweep
    from preywatch.commands.watch.api import watch as watch
    from preywatch.commands.watch.one_site import Watch as Watch
    from preywatch.commands.watch.ranking import Ranking as Ranking
    from surveillance.advice.result import Advice as Advice
    from surveillance.monitor import Alert as Alert
    from surveillance.spreadsheets.counts import FieldCounts as FieldCounts
    from surveillance.spreadsheets.counts import read_counts as read_counts
    from world.scenario import Scenario as Scenario
    from world.simulation import Simulation as Simulation
    from world.storage.scenario_file import load as load
else:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'preywatch' has no attribute '{name}'")
        return lazy.fetch(_HOMES[name], name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
