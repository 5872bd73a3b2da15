"""Counts and groups that follow each change agree with ones that are made afresh."""

import random
from collections import Counter

import pytest

from forms.fields.names import Masker
from state.fold.collection import Collection


def digits(number):
    return str(number)


def remainder(number, of):
    return [number % of]


def largest_odd(group):
    return max((each for each in group.values() if each % 2), default=0)


def check(collection, items):
    assert collection.counts(digits) == Counter("".join(map(str, items.values())))
    groups = collection.groups(remainder, 7)
    expected = {key: {id: n for id, n in items.items() if n % 7 == key} for key in range(7)}
    assert {key: groups[key] for key in range(7)} == expected
    assert set(groups.keys()) == {key for key, group in expected.items() if group}
    summaries = {key: largest_odd(group) for key, group in expected.items()}
    assert groups.summaries(largest_odd) == {key: n for key, n in summaries.items() if n}


@pytest.mark.parametrize("seed", range(5))
def test_a_collection_and_its_branches_agree_with_a_recount(seed):
    chance, collection, items = random.Random(seed), Collection(), {}

    def change(collection, items):
        for _ in range(chance.randrange(4)):
            id, item = f"e{chance.randrange(20)}", chance.choice([None, chance.randrange(500)])
            collection.put(id, item)
            items.pop(id, None)
            items.update({} if item is None else {id: item})

    for _ in range(200):
        change(collection, items)
        if chance.random() < 0.5:
            branch, tried = Collection(collection), dict(items)
            change(branch, tried)
            check(branch, tried)
        if chance.random() < 0.5:
            check(collection, items)


def test_a_change_reads_only_the_item_that_changed():
    collection, read = Collection(), []

    def noted(item):
        read.append(item)
        return [item % 2]

    for number in range(1000):
        collection.put(str(number), number)
    collection.counts(noted)
    read.clear()
    collection.put("4", 1001)
    assert collection.counts(noted) == {0: 499, 1: 501}
    assert sorted(read) == [4, 1001]


def test_a_new_name_calls_for_masking_again_only_if_a_masked_text_may_hold_it():
    mask = Masker(["歐陽測試"])
    assert mask("歐陽 測試與王 小明在五樓") == "○○○與王 小明在五樓"
    assert not mask.add("陳大文")
    assert mask.add("王小明")
    assert mask("王 小明與陳大文") == "○○○與○○○"
