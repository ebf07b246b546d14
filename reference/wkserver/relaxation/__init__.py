"""The relaxation (LP): solved exactly in a compact form, and written out as the paper has it."""

from wkserver.relaxation.printed import interval_program, program_text, time_indexed_program
from wkserver.relaxation.solution import Relaxation, relax

__all__ = ["Relaxation", "interval_program", "program_text", "relax", "time_indexed_program"]
