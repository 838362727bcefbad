from tribolium_lab.model import scenario
from tribolium_lab.model.analysis.event_effects import (
    EventEffects,
    event_effects,
    repeats_cut_short,
)


def with_events(events):
    return scenario(model="lpa", weeks=40, events=events)


def effects_of(events):
    return event_effects(with_events(events))


def test_without_events_even_a_model_with_no_clock_has_no_effects():
    assert event_effects(scenario(model="loops")) == EventEffects()


def test_a_rate_that_is_set_back_is_overridden_but_not_changed():
    effects = effects_of("10:b:set:5,20:b:set:11.68,24:mu_a:times:2")
    assert (effects.last_scheduled, effects.last_applied) == (24, 24)
    assert (effects.changed_rates, effects.overridden_rates) == ({"mu_a": 0.2216}, {"b": 10})


def test_events_beyond_the_run():
    assert effects_of("42:A:set:0") == EventEffects(events_past_end=True)
    assert not repeats_cut_short(with_events("42:A:set:0"))
    endless, finished = with_events("10/4:A:add:1"), with_events("10-38/4:A:add:1")
    assert (event_effects(endless).events_past_end, repeats_cut_short(endless)) == (True, True)
    assert (event_effects(finished).events_past_end, repeats_cut_short(finished)) == (False, False)


def test_an_overflow_comes_before_a_later_event():
    growing = scenario(model="discrete", c=0, alpha=5, events="3:N:times:2,25:N:set:1")
    effects = event_effects(growing)
    assert (effects.last_applied, effects.last_scheduled, effects.counts_capped) == (3, 25, True)
