"""The result of each algorithm that sees all the requests, with its evidence and guarantee."""

from dataclasses import replace
from fractions import Fraction

from wkserver.algorithms.job import Job
from wkserver.offline import Parameters, round_sharply, round_solution, scale_solution
from wkserver.offline.copies import exact_gap, whole_augmentation
from wkserver.optimum.routes import optimum_within
from wkserver.relaxation.solution import Relaxation, relax_within
from wkserver.result import Guarantee, Result


def optimum(job: Job) -> Result:
    """The cheapest schedule, with a lower bound that certifies it or shows what is left open."""
    augmentation = job.settings.augmentation or Fraction(1)
    instance = job.instance.augmented(augmentation)

    def relaxation() -> Relaxation:
        if instance == job.instance:
            return job.relaxation
        return relax_within(instance, job.budget, job.settings.passes)

    shared = job.bracket if instance == job.instance else None
    best = optimum_within(instance, job.budget, relaxation, job.settings.passes, shared)
    certificate = best.certificate
    if certificate is None and job.settings.certificate:
        certificate = relaxation().certificate
    return replace(
        job.result("optimum", best.schedule),
        augmentation=augmentation,
        lower_bound=best.lower_bound,
        certified=best.certified,
        certificate=certificate,
        route=best.route,
    )


def lp(job: Job) -> Result:
    """The solution of (LP), with its dual."""
    relaxation = job.relaxation
    return Result(
        "lp",
        relaxation.cost,
        schedule=None,
        servers_used=dict(zip(job.instance.weights, job.instance.counts, strict=True)),
        lower_bound=relaxation.lower_bound,
        certified=relaxation.certified,
        certificate=relaxation.certificate,
        solution=relaxation.solution,
    )


def rounding(job: Job) -> Result:
    """Theorem 1.3's rounding of the job's fractional solution."""
    parameters, claim = rounding_parameters(job)
    stages = round_solution(job.solution, parameters)
    return replace(
        job.result("rounding", stages.schedule),
        augmentation=parameters.server_factor,
        guarantee=Guarantee(parameters.cost_factor, claim),
        solution=job.solution,
        solution_certified=job.solution_is_optimal,
        rounding=stages,
    )


def rounding_parameters(job: Job) -> tuple[Parameters, str]:
    """The parameters that the settings ask for, and the claim that has their guarantee."""
    ell = len(job.instance.classes)
    settings = job.settings
    if settings.augmentation is not None:
        return Parameters.best(ell, settings.augmentation), "tradeoff"
    if settings.parameters == "printed":
        return Parameters.printed(ell, settings.epsilon), "tradeoff"
    return Parameters.repaired(ell, settings.epsilon), "theorem-1.3"


def sharp(job: Job) -> Result:
    """The sharp rounding of the job's fractional solution."""
    ell = len(job.instance.classes)
    augmentation = whole_augmentation(ell, job.settings.augmentation)
    run = round_sharply(job.solution, job.settings.augmentation)
    return replace(
        job.result("sharp", run.schedule),
        augmentation=Fraction(augmentation),
        guarantee=Guarantee(exact_gap(ell, augmentation), "sharp-rounding"),
        solution=job.solution,
        solution_certified=job.solution_is_optimal,
        sharp=run,
    )


def scaling(job: Job) -> Result:
    """The job's fractional solution, scaled by ℓ and served by Belady's rule in each class."""
    ell = Fraction(len(job.instance.classes))
    return replace(
        job.result("scaling", scale_solution(job.solution)),
        augmentation=ell,
        guarantee=Guarantee(ell, "scaling"),
        solution=job.solution,
        solution_certified=job.solution_is_optimal,
    )
