from hypothesis import given, settings

from wkserver.optimum import optimum, optimum_over_configurations, work_functions
from wkserver.optimum.fast.work_function import WorkFunction
from wkserver_proofs import strategies
from wkserver_proofs.checkers import check_schedule


@settings(max_examples=150)
@given(strategies.instances(max_points=5, max_requests=16, weights=strategies.extreme_weights()))
def test_the_plain_optimum_is_feasible_and_costs_what_the_fast_one_does(instance):
    schedule = optimum_over_configurations(instance)
    assert check_schedule(instance, schedule, method="replay").feasible
    assert schedule.cost == optimum(instance, route="dynamic-program").cost


@settings(max_examples=30)
@given(
    strategies.instances(
        classes=(1, 2), max_points=3, max_requests=6, weights=strategies.extreme_weights()
    )
)
def test_the_fast_work_function_has_every_value_of_the_plain_one(instance):
    fast = WorkFunction(instance.classes, instance.points)
    values, least = fast.start(), 0
    for time, plain in enumerate(work_functions(instance)):
        if time:
            values, rise = fast.step(values, instance.requests[time - 1])
            least += rise
        assert len(plain) == values.size
        for configuration, value in plain.items():
            assert (least + values.item(fast.state(configuration))) * fast.unit == value
    assert least * fast.unit == optimum_over_configurations(instance).cost
