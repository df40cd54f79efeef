"""What the survey view has done in the run's process."""

from basics.progress import Progress
from ui.model.errands import Outcome
from ui.model.services import Services
from ui.model.survey import Query


def look_at_file(query: Query, services: Services, progress: Progress) -> Outcome:
    from surveillance.spreadsheets.preview import preview  # the window starts without it

    return Outcome(preview(query.path, query.choices))


def forecast(query: Query, services: Services, progress: Progress) -> Outcome:
    return Outcome(*services.watch(query, progress))
