"""The span of a plan, in sentences."""

from xlopt.problem.settings import Settings
from xlopt.problem.span import Span
from xlopt.report.words import figure
from xlopt.sales.basis import Basis


def span_in_words(span: Span) -> str:
    """The span as a reader sees it, such as "13 weeks"."""
    return f"{figure(span.length, 0)} {span.unit}{'s' * (span.length != 1)}"


def span_sentence(span: Span, basis: Basis | None) -> str:
    """The sentence that says what a plan covers."""
    stores = ", in all open stores together" if basis and basis.several_stores else ""
    promotions = ", without promotions" if basis else ""
    return f"The plan covers {span_in_words(span)}{stores}{promotions}."


def coverage(settings: Settings, basis: Basis | None) -> list[str]:
    """What the Summary says of the plan's span and of any scaling, which is nothing where the input gives no span."""
    if settings.span is None or settings.sizes_cover is None:
        return []
    found = [span_sentence(settings.span, basis)]
    typed = span_in_words(settings.sizes_cover)
    if typed != span_in_words(settings.span):
        found.append(f"Each Size was scaled from the {typed} that it counts. Budget, tiers and order limits were not.")
    return found
