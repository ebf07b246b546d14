"""The relaxation (LP): solved in a compact form, and written out in full for other solvers."""

from wkserver.relaxation.programs import (
    interval_program,
    objective_scale,
    program_text,
    time_indexed_program,
)
from wkserver.relaxation.solution import Relaxation, relax

__all__ = [
    "Relaxation",
    "interval_program",
    "objective_scale",
    "program_text",
    "relax",
    "time_indexed_program",
]
