import numpy as np
import pytest

from surveillance.surveys.trends import Control, Survey, control_effect, fit
from tests.surveillance.surveys.trends.series import managed, walk, yearly

YEARS = np.arange(20)


def test_control_counts_in_years_with_no_count():
    survey = Survey.of([0, 1, 4, 5], [9, 8, 9, 7])
    control = Control.of(range(6), [0, 0, 1, 1, np.nan, 1])
    assert control.within_gaps(survey).tolist() == [0, 2, 0]


def test_removals_are_set_against_their_usual_rate():
    control = Control.of([0, 1, 3, 4], [10, 60, 0, 0], removed=True)
    assert control.amounts.tolist() == [0.5, 1.5, 0, 0]


@pytest.mark.parametrize("amount", [0, 1])
def test_no_effect_is_given_without_a_contrast(amount):
    survey = yearly(walk(np.random.default_rng(0), 20, trend=0.1)[1])
    effect = control_effect([survey], [Control.of(YEARS, [amount] * 20)])
    assert effect.pooled is None and not effect.shown


@pytest.mark.long
@pytest.mark.parametrize("traits", [{"pull": 0.3}, {"trend": 0.04}])
def test_a_rebound_after_a_fall_is_not_put_down_to_control(traits):
    dice = np.random.default_rng(1)
    effect = control_effect(*zip(*(managed(dice, 0, **traits) for _ in range(25)), strict=True))
    assert not effect.shown
    assert sum(site.low > 0 for site in effect.sites if site) <= 4


def test_a_true_effect_is_found_and_lent_to_a_site_without_control():
    dice = np.random.default_rng(2)
    sites = [managed(dice, 0.15, trend=-0.06) for _ in range(12)]
    untried = yearly(walk(dice, 20)[1])
    sites.append((untried, Control.of(YEARS, 0 * YEARS)))
    effect = control_effect(*zip(*sites, strict=True))
    assert effect.shown and effect.sites[-1] is None
    assert effect.pooled.value == pytest.approx(0.15, abs=0.06)

    fitted = fit(untried, control=effect.controls[-1])
    stopped, going_on = (fitted.forecast(4, control=amount) for amount in (0, 1))
    gain = np.log(going_on.numbers / stopped.numbers)[:, -1].mean() / 4
    assert gain == pytest.approx(effect.pooled.value, abs=0.02)


def test_the_effect_is_per_unit_of_time():
    survey, control = managed(np.random.default_rng(3), 0.2, trend=-0.1)
    by_year = control_effect([survey], [control]).pooled
    months = Survey.of(12 * YEARS, survey.counts), Control.of(12 * YEARS, control.amounts)
    by_month = control_effect([months[0]], [months[1]]).pooled
    assert 12 * np.array(by_month) == pytest.approx(np.array(by_year))
