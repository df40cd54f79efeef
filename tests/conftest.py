import pytest
from hypothesis import HealthCheck, settings

pytest.register_assert_rewrite("tests.worlds")

# The same examples every time, and no deadline, since the first may have to compile the engine.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile("thorough", settings.get_profile("seeded"), max_examples=1000)
settings.load_profile("seeded")
