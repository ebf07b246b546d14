"""The search for requests on which one algorithm does worst against another: docs/hunting.md."""

from wkserver_proofs.hunting.campaign import HuntResult, hunt
from wkserver_proofs.hunting.cluster import dask_executor
from wkserver_proofs.hunting.confirmation import Confirmation
from wkserver_proofs.hunting.quarry import Quarry

__all__ = ["Confirmation", "Finding", "HuntResult", "Quarry", "dask_executor", "hunt"]

Finding = HuntResult
"""Its name in release 0.1.0."""
