"""Two variants of Lemma 4.1, which says that x̃ − 1 < x̄ < x̃ + g. Would x̃ + g/2 do?"""

import z3

from wkserver import FractionalSolution
from wkserver.offline import Parameters, discretize, rules
from wkserver_proofs import checkers, strategies
from wkserver_proofs.ledger import Claim, Obligation, Proof, Tested

# With symbols, on the algorithm's own rules: a level that stays up has x̄ < 2x̃, if g ≤ ½.
x, level, g = z3.Reals("x level g")
given = [g > 0, 2 * g <= 1, level >= 1, ~rules.goes_down(x, level, g)]
doubled = Proof("all x̃, x̄ and g ≤ ½", lambda: [Obligation("x̄ < 2x̃", given, level < 2 * x)])
print(Claim("doubled", "A level that stays up has x̄ < 2x̃.", [doubled]).verify())


# With runs: Hypothesis looks for a counterexample, and shrinks it.
def within_half_the_gap(solution: FractionalSolution) -> list[checkers.Violation]:
    p = Parameters.repaired(len(solution.instance.classes))
    return checkers.check_sandwich(solution, discretize(solution, p), p.scale, p.gap / 2)


halved = Tested("fractional solutions", strategies.fractional_solutions(), within_half_the_gap)
print(Claim("halved", "x̄ < x̃ + g/2.", [halved]).verify())
