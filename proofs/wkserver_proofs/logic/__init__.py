"""A small logic for stating theorems about all sizes, proving them, and evaluating them.

`docs/verifying.md` shows how to use it, and says which of its files must be trusted.
"""

from wkserver_proofs.logic import sums
from wkserver_proofs.logic.argument import Argument, lemma
from wkserver_proofs.logic.evaluator import Data, Evaluator
from wkserver_proofs.logic.printer import display, formula
from wkserver_proofs.logic.trusted.binders import ForAll, Iterate
from wkserver_proofs.logic.trusted.kernel import Statement, Theorem, Unproved
from wkserver_proofs.logic.trusted.notation import (
    All,
    Count,
    List,
    Max,
    Min,
    Range,
    Some,
    Sum,
    below,
    between,
    indices,
    word,
)
from wkserver_proofs.logic.trusted.python_types import Unsupported
from wkserver_proofs.logic.trusted.reader import read
from wkserver_proofs.logic.trusted.sorts import BOOL, INT, REAL
from wkserver_proofs.logic.trusted.terms import (
    And,
    Floor,
    If,
    Implies,
    Operand,
    Symbol,
    Term,
    variables,
)

__all__ = [
    "BOOL",
    "INT",
    "REAL",
    "All",
    "And",
    "Argument",
    "Count",
    "Data",
    "Evaluator",
    "Floor",
    "ForAll",
    "If",
    "Implies",
    "Iterate",
    "List",
    "Max",
    "Min",
    "Operand",
    "Range",
    "Some",
    "Statement",
    "Sum",
    "Symbol",
    "Term",
    "Theorem",
    "Unproved",
    "Unsupported",
    "below",
    "between",
    "display",
    "formula",
    "indices",
    "lemma",
    "read",
    "sums",
    "variables",
    "word",
]
