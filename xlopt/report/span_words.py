"""The span of a plan, in sentences."""

from xlopt.problem.settings import Settings
from xlopt.problem.span import Span
from xlopt.report.stock.weeks import dates_of
from xlopt.report.words import figure
from xlopt.sales.basis import Basis


def span_in_words(span: Span) -> str:
    """The span as a reader sees it, such as "13 weeks"."""
    return f"{figure(span.length, 0)} {span.unit}{'s' if span.length != 1 else ''}"


def span_sentence(span: Span, basis: Basis | None, dates: str = "") -> str:
    """The sentence that says what a plan covers."""
    when = f" ({dates})" if dates else ""
    stores = ", in all open stores together" if basis and basis.several_stores else ""
    promotions = ", without promotions" if basis else ""
    return f"The plan covers {span_in_words(span)}{when}{stores}{promotions}."


def coverage(settings: Settings, basis: Basis | None) -> list[str]:
    """What the Summary says of the plan's span and of any scaling, which is nothing where the input gives no span."""
    span = settings.span
    if span is None:
        return []
    found = [span_sentence(span, basis, dates_of(settings, 1, settings.weeks) if settings.weeks else "")]
    typed = span_in_words(settings.sizes_cover or span)
    if typed != span_in_words(span):
        found.append(f"Each Size was scaled from the {typed} that it counts. Budget, tiers and order limits were not.")
    return found
