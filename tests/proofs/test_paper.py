"""The paper's numbers lead to their claims."""

import re

import pytest

from wkserver import InputError
from wkserver_proofs.ledger import CLAIMS, known_ids
from wkserver_proofs.paper.lookup import claims_of, find_number, name_of, rejoined
from wkserver_proofs.paper.numbers import NUMBERS

PACKING = ["lemma-4.2-iii", "lemma-4.2-iii:printed"]


def test_every_number_of_the_paper_is_there():
    results = """Theorem 1.1, Theorem 1.2, Theorem 1.3, Theorem 1.4, Claim 2.1, Claim 2.2,
        Algorithm 1, Lemma 3.1, Lemma 3.2, Algorithm 2, Lemma 4.1, Lemma 4.2, Lemma 4.2(i),
        Lemma 4.2(ii), Lemma 4.2(iii), Theorem 5.1, Lemma 5.2, (LP), (LP2), (LP_v)"""
    expected = [*re.split(r",\s+", results), *(f"({n})" for n in range(1, 23))]
    assert sorted(number.label for number in NUMBERS) == sorted(expected)


@pytest.mark.parametrize("number", NUMBERS, ids=name_of)
def test_a_number_is_found_and_has_claims(number):
    assert find_number(number.label, CLAIMS) is find_number(name_of(number), CLAIMS) is number
    assert set(number.claims) <= set(CLAIMS)
    assert claims_of(number, CLAIMS)


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        *(
            (text, PACKING)
            for text in ["Lemma 4.2(iii)", "4.2iii", "LEMMA\xa04.2 (III).", "4.2.iii"]
        ),
        ("4.2(i)", ["lemma-4.2-i"]),
        ("lemma-4.2", ["lemma-4.2-i", "lemma-4.2-ii", *PACKING]),
        ("lemma-4.2-iii", ["lemma-4.2-iii"]),
        *((text, ["eq-19", "delta-plus:printed"]) for text in ["(19)", "19", "Eq. (19)"]),
        ("(2)", ["relaxation"]),
        ("LP_v", ["interval-cover"]),
        ("Thm 1.3", ["theorem-1.3", "theorem-1.3-packing:printed"]),
    ],
)
def test_a_spelling_selects_these_claims(text, ids):
    assert known_ids([text]) == known_ids(text) == ids


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("Theorem 4.2", "did you mean Lemma 4.2 or"),
        ("Lemma 4.3", "did you mean Lemma 4.1 or Lemma 4.2?"),
        ("Lemma 4.2(iv)", "or Lemma 4.2(iii)?"),
        ("Algorithm 3", "did you mean Algorithm 1 or Algorithm 2?"),
        ("2", "more than one '2'; did you mean (2) or Algorithm 2?"),
        ("(23)", "nothing numbered '(23)'. `wkserver verify --list`"),
        ("tradeof", "did you mean tradeoff"),
        ("", "unknown claim ''. `wkserver verify --list`"),
    ],
)
def test_an_unknown_name_gets_a_hint(text, hint):
    with pytest.raises(InputError, match=re.escape(hint)):
        known_ids([text])


def test_whole_names_are_never_joined():
    names = [*CLAIMS, *(number.label for number in NUMBERS), "4", "2", "lp", "2"]
    assert rejoined(names) == names
