import numpy as np
import pytest

from tribolium_lab.model.core.engine import TRACED, Tape, as_step, run, trace, trace_around

pytestmark = pytest.mark.usefixtures("engine")
SIZES = [1, 3, 5, 9, 16, 37]


def stepped(step, state, steps):
    states = [state]
    for _ in range(steps):
        states.append(np.array(np.broadcast_arrays(*step(*states[-1]))))
    return np.array(states)


@pytest.mark.parametrize("size", SIZES)
def test_results_may_be_copies_constants_or_the_same_twice(size):
    rate = np.linspace(0.1, 0.9, size)

    def step(v, w, x, y, z):
        total = rate * w * w + z - v / 8
        return rate, x, total, total, 0.5

    start = np.linspace(0, 0.4, 5 * size).reshape(5, size)
    end, history = run(trace(step, start.shape), start, rounds=5, kept=range(5))
    np.testing.assert_array_equal(history, stepped(step, start, 5))
    np.testing.assert_array_equal(end, history[-1])


@pytest.mark.parametrize("size", SIZES)
def test_a_round_is_so_many_steps_and_then_one_other(size):
    tape = trace(lambda x, y: (x + 1, y), (2, size), after_round=lambda x, y: (y, x))
    start = np.array([np.arange(size), np.zeros(size)])
    end, history = run(tape, start, rounds=3, stride=10, kept=range(1, 2))
    np.testing.assert_array_equal(
        history[:, 0], [start[1], start[0] + 10, start[1] + 10, start[0] + 20]
    )
    np.testing.assert_array_equal(end, [start[1] + 10, start[0] + 20])


def test_a_program_does_not_depend_on_the_values_of_parameters():
    def tape(rate, size):
        return trace(lambda x: (TRACED.exp(rate) * x,), (1, size))

    assert tape(np.float64(2), 1).program is tape(np.arange(20.0), 20).program


def test_a_step_traced_around_another_uses_its_constants():
    rate = np.arange(20.0)
    inner = trace(lambda x: (rate * x + 1,), (1, 20))
    step = as_step(inner.program)
    twice = trace_around(lambda x, y: (*step(*step(x)), *step(y)), 2)
    end, _ = run(inner.with_program(twice), np.ones((2, 20)))
    np.testing.assert_array_equal(end, [rate * (rate + 1) + 1, rate + 1])
    with pytest.raises(TypeError, match="constants are the model's"):
        trace_around(lambda x: (step(x)[0] + np.float64(100),), 1)
    with pytest.raises(ValueError, match="each of its constants"):
        Tape(twice, np.empty((0, 20)))


@pytest.mark.parametrize(
    ("shape", "kept"), [((2, 19), range(0)), ((1, 20), range(0)), ((2, 20), range(1, 3))]
)
def test_arrays_of_the_wrong_shape_never_reach_machine_code(shape, kept):
    with pytest.raises(ValueError, match="A tape of shape"):
        run(trace(lambda x, y: (y, x), (2, 20)), np.zeros(shape), kept=kept)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        (lambda x: (x if x > 0 else -x,), "cannot branch"),
        (lambda x: (max(x, 0.0),), "cannot branch"),
        (lambda x: ((x > 0 and x < 1) * x,), "cannot branch"),
        (lambda x: (np.where(x > 0, x, 0),), "cannot branch"),
        (lambda x: (np.tanh(x),), "cannot use np.tanh"),
        (lambda x: (x, x), "returned 2"),
    ],
)
def test_what_cannot_be_recorded_is_refused(step, message):
    with pytest.raises(TypeError, match=message):
        trace(step, (1, 1))


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("rounds", [0, 5000])
def test_a_start_may_be_read_only_and_is_not_handed_back(size, rounds):
    start = np.ones((1, size))
    start.flags.writeable = False
    end, _ = run(trace(lambda x: (x + 1,), start.shape), start, rounds=rounds)
    assert end.tolist() == [[1 + rounds] * size]
    assert not np.shares_memory(end, start)
