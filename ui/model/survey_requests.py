"""What the survey page asks of the run's process: a preview of a file, and its forecast."""

from basics.progress import Progress
from ui.model.requests import RequestResult
from ui.model.services import Services
from ui.model.survey_messages import Query


def preview_file(query: Query, services: Services, progress: Progress) -> RequestResult:
    from surveillance.spreadsheets.preview import preview  # the window starts without it

    return RequestResult(preview(query.path, query.choices))


def forecast(query: Query, services: Services, progress: Progress) -> RequestResult:
    return RequestResult(*services.watch(query, progress))
