"""The search for requests on which one algorithm does worst against another: docs/hunting.md."""

from wkserver_proofs.hunting.campaign import Finding, hunt
from wkserver_proofs.hunting.cluster import dask_executor
from wkserver_proofs.hunting.confirmation import Confirmation
from wkserver_proofs.hunting.quarry import Quarry

__all__ = ["Confirmation", "Finding", "Quarry", "dask_executor", "hunt"]
