"""Write the vectors into the package."""

from wkserver_authoring import make_vectors
from wkserver_proofs.conformance.tasks import TASKS
from wkserver_proofs.conformance.vectors import shipped_file, write_vectors

if __name__ == "__main__":
    for task in TASKS:
        write_vectors(shipped_file(task), make_vectors(task))
