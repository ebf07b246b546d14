"""What users may rely on. Add to it freely, and take nothing away."""

from importlib import import_module
from pathlib import Path

import pytest

PUBLIC = {
    "wkserver": """
        ALGORITHMS Certificate FractionalSolution InputError Instance LimitError Move Result
        Schedule Server ServerClass UndecidedError WkserverError compare explain result_of
        schedule_of solve
    """,
    "wkserver.explanation": """
        Drawn Given Held Loaded MassChanged Missed Step explain steps_of
    """,
    "wkserver.formats": """
        FileReport certificate_from_json certificate_to_json
        GraphFile Report Trace TraceOptions instance_from_json instance_to_json read_fractional
        read_graph read_instance read_schedule read_trace result_to_json schedule_from_json
        schedule_to_json write_fractional write_instance write_schedule
    """,
    "wkserver.lower_bounds": """
        Call Construction Reduction gap gap_construction generate reduce_vertex_cover warm_up
        GapFamily gap_family gap_family_within
    """,
    "wkserver.offline": """
        Parameters Rounding Stay cover discretize round_solution scale_solution schedule_stays
        Assigned Chosen Cover Down Offered Split Up assignment_steps cover_point rounding_steps
        scale_round scaling_steps stage_one_steps stage_two_steps
        Copies Copy Needed SharpRounding make_copies round_sharply sharp_steps
    """,
    "wkserver.paging": """
        Miss belady_steps
    """,
    "wkserver.online": """
        FirstInFirstOut
        Flow LeastRecentlyUsed Memoryless OnlineAlgorithm PagingRounding PaperAlgorithm
        WorkFunctionAlgorithm draw events flow_steps online_steps paging_steps run
    """,
    "wkserver.online.events": """
        Dummy Flowed Followed Requested Served Started Swapped
    """,
    "wkserver.optimum": """
        Optimum Route optimum optimum_over_configurations work_functions
    """,
    "wkserver.relaxation": """
        Relaxation interval_program objective_scale program_text relax time_indexed_program
    """,
    "wkserver_cli.pictures": """
        plot_costs plot_flow plot_packing plot_schedules plot_stage_one plot_stage_two save
        plot_guarantees
    """,
    "wkserver_proofs.checkers": """
        FlowStep ResultCheck ScheduleCheck Violation certificate_bound cheaper_schedule
        check_covering check_flow check_interval_cost check_packing check_potential check_result
        check_ratio check_sandwich check_schedule check_copies
    """,
    "wkserver_proofs.conformance": """
        TASKS ConformanceReport Failure Report Vector assert_conforms conform json_schemas
        shipped_vectors
    """,
    "wkserver_proofs.games": """
        RatioResult competitive_ratio
    """,
    "wkserver_proofs.hunting": """
        Confirmation Finding HuntResult Quarry dask_executor hunt
    """,
    "wkserver_proofs.ledger": """
        CLAIMS Bound Bounded Claim Effort Falsified Obligation Proof Proved Report Tested evaluates
        export global_context prove verify
    """,
    "wkserver_proofs.logic": """
        BOOL INT REAL All And Argument Count Data Evaluator Floor ForAll If Implies Iterate List
        Max Min Operand Range Some Statement Sum Symbol Term Theorem Unproved Unsupported below
        between display formula indices lemma read sums variables word
    """,
    "wkserver_proofs.optimality": """
        OptimalityCheck check_optimal
    """,
    "wkserver_proofs.strategies": """
        epsilons extreme_weights fractional_solutions instances parameters weights
    """,
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_public_names_are_these(name):
    module = import_module(name)
    assert sorted(module.__all__) == sorted(PUBLIC[name].split())
    assert all(hasattr(module, public) for public in module.__all__)


def test_the_manual_lists_every_public_module():
    page = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in PUBLIC if f"| [`{name}`]" not in page] == []
