"""Every algorithm by name, behind `solve` and `compare`.

To add an algorithm, write a function from a `Job` to a `Result` in `offline_results` or
`online_results`, and name it in the table of `dispatch`. To add an option, put it in `Options`
and `Settings`, both in `options`.
"""

from wkserver.algorithms.comparison import Comparison
from wkserver.algorithms.dispatch import ALGORITHMS, compare, solve
from wkserver.algorithms.options import Options

__all__ = ["ALGORITHMS", "Comparison", "Options", "compare", "solve"]
