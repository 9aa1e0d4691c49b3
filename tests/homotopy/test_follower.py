from flint import acb, arb

from bethecert.homotopy.tracking.follower import Follower, newton_limit


def guess_at(target, solution, places, **options):
    path = Follower(arb(places[0]), solution(arb(places[0])), **options)
    for place in map(arb, places[1:]):
        assert path.advance(place, lambda _, place=place: solution(place))
    guesses = []
    assert not path.advance(arb(target), guesses.append)
    assert path.places[-1] == places[-1]
    return guesses[0]


def test_only_the_last_points_are_used():
    guesses = [guess_at(5, lambda t: [acb(t**3)], [0, 1, 2, 3], order=order)[0] for order in (2, 4)]
    assert abs(guesses[0] - 65) < 1e-12
    assert abs(guesses[1] - 125) < 1e-12


def test_a_root_that_runs_off_is_guessed_exactly():
    """The polynomial is t·y² + 8y + t."""
    lower = guess_at(2.0**-20, lambda t: [acb(1), acb(8 / t)], [2, 1], order=2, monic=[slice(2)])
    assert abs(lower[0] - 1) < 1e-8
    assert abs(lower[1] / 2**23 - 1) < 1e-8


def test_a_slow_start_is_refused_only_on_request():
    def limit(allowed):
        return newton_limit(lambda x: [x[0] / 2 + 2 / x[0]], [acb(30)], lambda sizes: sizes[-1] < 1e-9, allowed)

    assert abs(limit(None)[0][0] - 2) < 1e-9
    assert limit(lambda size: size / 8) is None
