"""Checks of one concrete run. They see its input and output, and share no logic with it."""

from wkserver_proofs.checkers.certificate import certificate_bound
from wkserver_proofs.checkers.cheaper import cheaper_schedule
from wkserver_proofs.checkers.copies import check_copies
from wkserver_proofs.checkers.flow import FlowStep, check_flow, check_potential
from wkserver_proofs.checkers.ratio import check_ratio
from wkserver_proofs.checkers.result import ResultCheck, check_result
from wkserver_proofs.checkers.schedule import ScheduleCheck, check_schedule
from wkserver_proofs.checkers.stage_one import (
    check_covering,
    check_interval_cost,
    check_packing,
    check_sandwich,
)
from wkserver_proofs.checkers.violation import Violation

__all__ = [
    "FlowStep",
    "ResultCheck",
    "ScheduleCheck",
    "Violation",
    "certificate_bound",
    "cheaper_schedule",
    "check_copies",
    "check_covering",
    "check_flow",
    "check_interval_cost",
    "check_packing",
    "check_potential",
    "check_ratio",
    "check_result",
    "check_sandwich",
    "check_schedule",
]
