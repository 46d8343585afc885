"""`balance` beside brute force and longest first, and on every kind of array."""

import ctypes
import heapq
import itertools
import threading
from fractions import Fraction

import numpy as np
import pytest

import loadstone
from loadstone import Infeasible, NoScheduleFound, balance

DRAWS = {
    "whole": lambda random, jobs: random.integers(0, 100, jobs),
    "heavy tail": lambda random, jobs: random.pareto(1.5, jobs),
    "narrow": lambda random, jobs: random.normal(100, 5, jobs),
    "capped": lambda random, jobs: np.minimum(random.integers(1, 4000, jobs), 2048),
    "tiny": lambda random, jobs: random.random(jobs) * 1e-310,
    "huge": lambda random, jobs: random.random(jobs) * 1e300,
}


def fullest(weights, parts):
    return np.bincount(parts, weights).max()


def longest_first(weights, parts, max_jobs):
    heap, ends = [(0, part, 0) for part in range(parts)], []
    for weight in sorted(weights, reverse=True):
        load, part, count = heapq.heappop(heap)
        ends.append(load + weight)
        if count + 1 != max_jobs:
            heapq.heappush(heap, (load + weight, part, count + 1))
    return max(ends)


def keeps_rules(answer, parts, max_jobs=None, sizes=None, capacity=None, apart=None):
    for part in range(parts):
        jobs = [job for job, own in enumerate(answer) if own == part]
        if max_jobs is not None and len(jobs) > np.broadcast_to(max_jobs, parts)[part]:
            return False
        if sizes is not None:
            room = Fraction(str(np.broadcast_to(capacity, parts)[part]))
            if sum(Fraction(str(sizes[job])) for job in jobs) > room:
                return False
        labels = [] if apart is None else [apart[job] for job in jobs if apart[job] != -1]
        if len(set(labels)) < len(labels):
            return False
    return all(0 <= part < parts for part in answer)


def some_rules(random, jobs, parts):
    rules = {}
    shape = parts if random.random() < 0.4 else None
    if random.random() < 0.6:
        rules["max_jobs"] = -(-jobs // parts) + random.integers(-(shape is not None), 2, shape)
    if random.random() < 0.6:
        rules["sizes"] = random.integers(0, 30, jobs) / 10
        rules["capacity"] = np.round(rules["sizes"].sum() / parts * random.uniform(1, 1.3, shape) + 0.1, 1)
    if random.random() < 0.6:
        rules["apart"] = random.integers(-1, jobs * 2 // 3 + 1, jobs)
    return rules


@pytest.mark.parametrize("kind", DRAWS)
def test_it_is_never_worse_than_longest_first(kind):
    random = np.random.default_rng(1)
    for _ in range(40):
        jobs, parts = int(random.integers(1, 400)), int(random.integers(1, 70))
        weights = DRAWS[kind](random, jobs)
        for most, effort in itertools.product((None, -(-jobs // parts)), (0, 1)):
            answer = balance(weights, parts, max_jobs=most, effort=effort)
            assert keeps_rules(answer.tolist(), parts, most)
            assert fullest(weights, answer) <= longest_first(weights.tolist(), parts, most) * (1 + 1e-9)


def test_small_batches_agree_with_brute_force():
    random, optimal, solvable = np.random.default_rng(2), 0, 0
    for _ in range(150):
        jobs, parts = int(random.integers(1, 7)), int(random.integers(1, 4))
        weights, rules = random.integers(0, 50, jobs), some_rules(random, jobs, parts)
        answers = sorted(itertools.product(range(parts), repeat=jobs), key=lambda one: fullest(weights, one))
        best = next((one for one in answers if keeps_rules(one, parts, **rules)), None)
        if best is None:
            with pytest.raises((Infeasible, NoScheduleFound)):
                balance(weights, parts, **rules)
            continue
        answer = balance(weights, parts, **rules)
        assert keeps_rules(answer, parts, **rules)
        solvable += 1
        optimal += fullest(weights, answer) == fullest(weights, best)
    assert optimal >= 0.98 * solvable > 60


def test_every_rule_is_kept_from_any_previous_answer():
    random, answered = np.random.default_rng(3), 0
    for _ in range(150):
        parts = int(random.integers(6, 20))
        jobs = parts * int(random.integers(4, 9))
        weights, rules = random.lognormal(0, 0.7, jobs), some_rules(random, jobs, parts)
        try:
            fresh = balance(weights, parts, **rules)
        except Infeasible:
            continue
        answered += 1
        again = balance(weights, parts, previous=random.integers(-1, parts + 2, jobs), **rules)
        assert keeps_rules(fresh.tolist(), parts, **rules)
        assert keeps_rules(again.tolist(), parts, **rules)
        assert fullest(weights, again) <= fullest(weights, fresh) * 1.00501
    assert answered > 100


@pytest.mark.parametrize(("parts", "each"), [(4, 3), (8, 3), (16, 5), (32, 8)])
def test_capacities_with_no_room_to_spare_are_met(parts, each):
    random = np.random.default_rng(4)
    cuts = np.sort(random.integers(0, 300, (parts, each - 1)))
    sizes = random.permutation(np.diff(cuts, prepend=0, append=300).ravel())
    answer = balance(random.random(len(sizes)), parts, sizes=sizes, capacity=300, max_jobs=each)
    assert np.bincount(answer, sizes).tolist() == [300] * parts
    assert np.bincount(answer).tolist() == [each] * parts


def test_sets_that_fill_every_slot_are_kept_apart():
    labels = np.repeat(np.arange(20), 12)
    answer = balance(np.random.default_rng(5).pareto(1, 240), 16, max_jobs=15, apart=labels)
    assert keeps_rules(answer, 16, max_jobs=15, apart=labels)


@pytest.mark.parametrize("kind", [np.float64, np.float32, np.float16])
def test_decimal_sizes_add_up_exactly(kind):
    assert balance([1, 1], 1, sizes=np.array([0.1, 0.2], kind), capacity=0.3).tolist() == [0, 0]
    with pytest.raises(Infeasible, match=r"add up to 0\.3, but"):
        balance([1, 1], 1, sizes=np.array([0.1, 0.2], kind), capacity=0.29999999)


@pytest.mark.parametrize("most", [None, 16])
def test_a_small_drift_moves_few_jobs(most):
    random = np.random.default_rng(6)
    weights = random.lognormal(0, 0.5, 512)
    before = balance(weights, 32, max_jobs=most)
    assert (balance(weights, 32, max_jobs=most, previous=before) == before).all()
    weights *= random.lognormal(0, 0.1, 512)
    after = balance(weights, 32, max_jobs=most, previous=before)
    assert 0 < (after != before).sum() <= 40
    assert fullest(weights, after) <= weights.sum() / 32 * 1.006


def test_only_the_jobs_of_a_lost_part_move():
    before = balance(np.ones(20), 5)
    after = balance(np.ones(20), 4, previous=before)
    assert ((after != before) == (before == 4)).all()
    assert np.bincount(after).tolist() == [5] * 4


def test_each_row_is_a_problem_with_shared_or_own_rules():
    random = np.random.default_rng(7)
    weights, sizes = random.random((2, 5, 24))
    labels, previous = np.arange(24) // 2, random.integers(0, 4, (5, 24))
    capacity = np.ceil(sizes.sum(axis=1, keepdims=True) / 3)
    most = [5, 6, 7, 8]
    table = balance(weights, 4, max_jobs=most, sizes=sizes, capacity=capacity, apart=labels, previous=previous)
    for row, answer in enumerate(table):
        own = {"sizes": sizes[row], "capacity": capacity[row, 0], "previous": previous[row]}
        assert (answer == balance(weights[row], 4, max_jobs=most, apart=labels, **own)).all()


@pytest.mark.parametrize("shape", [(0,), (0, 3), (3, 0)])
def test_no_weights_give_no_parts(shape):
    assert balance(np.zeros(shape), 2, max_jobs=1).shape == shape


def test_labels_may_be_text_or_missing():
    answer = balance([1] * 8, 2, apart=["a", "a", None, None, None, "", np.nan, -1], previous=[0, 0, 0, 0, 0, 1, 1, 1])
    assert answer[0] != answer[1]
    assert balance([1, 1, 1], 1, apart=[1, "1", "nan"]).tolist() == [0, 0, 0]


class Tensor:
    """Speaks DLPack and nothing else. With a code, it gives its bits as that type."""

    def __init__(self, array, code=None, device=1):
        self.array, self.code, self.device = array, code, device

    def __dlpack_device__(self):
        return self.device, 0

    def __dlpack__(self, **_):
        capsule = self.array.__dlpack__()
        if self.code is not None:
            prototype = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
            address = prototype(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, b"dltensor")
            ctypes.c_uint8.from_address(address + 20).value = self.code  # After the data, the device and ndim.
        return capsule


def test_every_type_and_stride_gives_the_same_answer():
    weights = np.random.default_rng(8).integers(0, 120, (3, 40))
    expected = balance(weights.tolist(), 6)
    for kind in [*np.typecodes["AllInteger"], *np.typecodes["Float"], ">f4", ">i2", object]:
        array = weights.astype(kind)
        for view in (array, np.asfortranarray(array), np.repeat(array[::-1], 2, axis=1)[::-1, ::2]):
            assert (balance(view, 6) == expected).all(), kind
    for kind in (np.float16, np.float32, np.int32, np.uint8):
        assert (balance(Tensor(np.asfortranarray(weights, kind)), 6) == expected).all()
    bfloats = (weights.astype(np.float32).view(np.uint32) >> 16).astype(np.uint16)
    for bits in (bfloats, np.asfortranarray(bfloats)):
        assert (balance(Tensor(bits, code=4), 6) == expected).all()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"weights": [1, np.nan]}, ValueError, r"weights\[1\] is nan"),
        ({"weights": [[1, 2], [-3, 4]]}, ValueError, r"weights\[1, 0\] is -3"),
        ({"weights": [np.inf]}, ValueError, "finite"),
        ({"weights": ["1"]}, TypeError, "real numbers"),
        ({"weights": [1j]}, TypeError, "real numbers"),
        ({"weights": [1, None]}, TypeError, "it has None"),
        ({"weights": [[1], [1, 2]]}, ValueError, "differ in length"),
        ({"weights": np.ones((1, 1, 1))}, ValueError, "3 dimensions"),
        ({"weights": np.ma.array([1, 2], mask=[0, 1])}, ValueError, "masked"),
        ({"weights": Tensor(np.ones(2), device=2)}, ValueError, "CPU"),
        ({"parts": 0}, ValueError, "parts is 0"),
        ({"parts": 2.5}, TypeError, "whole number"),
        ({"effort": -1}, ValueError, "effort is -1"),
        ({"max_jobs": 1.5}, ValueError, "whole numbers"),
        ({"max_jobs": -1}, ValueError, "max_jobs is -1"),
        ({"max_jobs": [1, 2, 3]}, ValueError, "one for each part"),
        ({"sizes": [1, 1, 1]}, ValueError, "need a capacity"),
        ({"capacity": 1}, ValueError, "needs sizes"),
        ({"sizes": [1, 1, 1], "capacity": np.nan}, ValueError, "capacity is nan"),
        ({"apart": [1, 2]}, ValueError, "apart has the shape"),
        ({"previous": [0, 1, -2]}, ValueError, r"previous\[2\] is -2"),
        ({"max_jobs": 1}, Infeasible, "too few slots"),
        ({"apart": ["a", "a", "a"]}, Infeasible, "3 jobs have the label of job 0"),
        ({"sizes": [1, 5, 1], "capacity": 4}, Infeasible, "job 1 has a size of 5"),
        ({"sizes": [2, 2, 2], "capacity": 3}, Infeasible, "sizes"),
        ({"weights": np.ones((2, 3)), "apart": [[0, 1, 2], [7, 7, 7]]}, Infeasible, "row 1: "),
    ],
)
def test_bad_input_gets_a_clear_error(arguments, error, message):
    with pytest.raises(error, match=message):
        balance(**{"weights": [1, 2, 3], "parts": 2} | arguments)


def test_threads_get_the_same_answer():
    weights, answers = np.random.default_rng(9).random(300), []
    threads = [threading.Thread(target=lambda: answers.append(balance(weights, 70, effort=20))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert [answer.tolist() for answer in answers] == [loadstone.balance(weights, 70, effort=20).tolist()] * 4
