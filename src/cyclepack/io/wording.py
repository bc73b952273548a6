"""A ring plan's figures in words, for the summary, the pictures and the map alike."""

from cyclepack.geometry.routes import Routes
from cyclepack.model.answer import Answer, length_in_all
from cyclepack.model.items import UNLIMITED
from cyclepack.model.quoting import counted
from cyclepack.problems import RingPlan, problem_of

_HOMINGS = {
    "same": "back to its gateway",
    "different": "from one gateway to another",
    "any": "from a gateway to the same or another",
}


def amount(number: float) -> str:
    """With four digits or more, and no exponent unless it is extreme."""
    return f"{number:,.0f}" if 1000 <= number < 1e15 else f"{number:.4g}"


def distance(metres: float, on_sphere: bool) -> str:
    if not on_sphere:
        return amount(metres)
    return f"{metres / 1000:,.2f} km" if metres >= 1000 else f"{amount(metres)} m"


def gap_in_percent(value: float, bound: float) -> str:
    share = 100 * abs(bound - value) / max(bound, value)
    return f"{share:.3g}%" if share >= 0.01 else "under 0.01%"


def title_of(answer: Answer) -> str:
    title = problem_of(answer).title(answer)
    if answer.locked:
        title += f", with {counted(len(answer.locked), 'ring')} locked"
    if answer.terms is None or answer.status == "optimal":
        return title
    return title.replace("(feasible)", f"(gap {gap_in_percent(answer.value, answer.bound)})")


def cost_in_words(answer: Answer) -> str:
    instance, cost, bound = answer.instance, answer.cost, answer.cost_bound
    if cost is None:
        return ""
    in_metres = instance.on_sphere and instance.costs is None
    text = distance(cost, in_metres)
    if bound is None:
        return text
    if answer.cost_status == "optimal":
        return f"{text}, proven the least for this value"
    return f"{text}, bound {distance(bound, in_metres)} (gap {gap_in_percent(cost, bound)})"


def distance_in_words(answer: Answer) -> str:
    """Nothing where the cost has said it."""
    return length_in_all(answer) if answer.cost is None or answer.instance.costs is not None else ""


def loads_in_words(answer: Answer, routes: Routes) -> str:
    if (loads := routes.loads) is None or not len(loads):
        return ""
    span = " to ".join(dict.fromkeys(map(amount, (loads.min(), loads.max()))))
    capacity = answer.terms and answer.terms.capacity
    return f"{span}, of a capacity of {amount(capacity)}" if capacity else span


def rules_in_words(answer: Answer) -> str:
    problem = problem_of(answer)
    if not isinstance(problem, RingPlan):
        return ""
    terms, least, most = problem.terms, problem.least, problem.most
    sites = f"{least:,} to " * (least < most) + counted(most, "site")
    if most == UNLIMITED:
        sites = f"{counted(least, 'site')} or more"
    perimeter, limit = terms.max_perimeter, terms.rings_per_gateway
    rules = [
        f"a ring has {sites}",
        terms.homing and f"runs {_HOMINGS[terms.homing]}",
        perimeter and f"measures at most {distance(perimeter, answer.instance.on_sphere)}",
    ]
    text = ", ".join(rule for rule in rules if isinstance(rule, str))
    return f"{text}; a gateway has at most {counted(limit, 'ring')}" if limit else text
