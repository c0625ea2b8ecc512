"""The words beside an amount, wherever they stand: in its cell, its number format, its header or a row of units."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from xlopt.tables.currencies import Currency, find_currency


class Unit(NamedTuple):
    """A unit is what an amount is given in, such as "thousand pieces" or "cents per 100 kg".

    `of` and `per` are things as _THINGS names them.
    """

    currency: Currency | None = None
    times: float = 1
    percent: bool = False
    of: str = ""
    per: str = ""
    per_count: float = 1

    @property
    def factor(self) -> float:
        return self.times / self.per_count

    def under(self, header: "Unit") -> "Unit":
        """Fill in from its header's unit whatever a cell's unit leaves unsaid."""
        own_times = self.times != 1 or self.of or (self.currency and header.times < 1)
        basis = self if self.per or self.per_count != 1 else header
        times = self.times if own_times else header.times
        currency = self.currency or header.currency
        of = self.of or header.of
        return Unit(currency, times, self.percent or header.percent, of, basis.per, basis.per_count)


NO_UNIT = Unit()


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


_THINGS = _by_word(
    {
        "piece": "piece pieces pc pcs pce unit units u ea each eaches item items nos ct count bottle bottles can cans "
        "stk stück st stuks ud uds unidades pz pezzi pièce pièces szt ks шт 个 個 件 "
        "customer customers people persons shoppers buyers households respondents",
        "product": "product products sku skus line lines supplier suppliers vendor vendors",
        "case": "case cs carton ctn box bx pack pk outer",
        "cases": "cases cartons ctns boxes packs outers",
        "pallet": "pallet pallets plt",
        "truck": "truck trucks truckload load trip ftl lorry container",
        "order": "order po delivery shipment season period",
        "kg": "kg kgs kilo kilos kilogram kilograms кг",
        "g": "g gr gm gram grams",
        "t": "t mt tonne tonnes",
        "ton": "ton tons",  # short, long or metric
        "lb": "lb lbs pound pounds",
        "oz": "oz ounce ounces",
        "litre": "l ltr litre litres liter liters",
        "ml": "ml",
        "m³": "m3 cbm",
        "ft³": "ft3 cuft",
        "second": "s sec secs second seconds",
        "day": "d day days tage jours días dias giorni dagen",
        "workday": "workdays",
        "month": "month months monthly",
        "year": "year years yr annum annual yearly pa",
    }
)
_MULTIPLES = {  # a word, and how many it is of which thing
    **dict.fromkeys(("dozen", "doz", "dz"), (12, "piece")),
    **dict.fromkeys(("week", "weeks", "wk", "wks"), (7, "day")),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), (60, "second")),
    **dict.fromkeys(("h", "hour", "hours"), (3600, "second")),
    **dict.fromkeys(("k", "thousand", "thousands", "tsd", "000", "000s"), (1000, "")),
    **dict.fromkeys(("mn", "mio", "million", "millions"), (1_000_000, "")),
    "hundred": (100, ""),
    "lakh": (100_000, ""),
    "cwt": (100, "lb"),
}
_CENTS = ("¢", "c", "ct", "cts", "cent", "cents", "p", "pence", "øre", "öre")
_PER = ("per", "/", "pro", "je", "par", "por")
_PER_LETTER = {"c": 100, "m": 1000, "k": 1000}  # the trade's Roman numerals
_IDLE = "in of x n net netto ex excl excluding exc vat tax cost costs price prices amount required optional only"
_SIGN = "$¢-¥₠-⃀฿֏៛৳؋"
_TOKEN = re.compile(
    rf"(?i:u\$s|(?!k)[a-z]{{1,3}}[$¥£₵]|[sb]/|m3|ft3)|\$[A-Z]{{1,2}}\b|[0-9]+(?:[,. ]000)?s?|[/%{_SIGN}]"
    rf"|[^\s0-9/%{_SIGN}()\[\],:'’*_.][^\s0-9/%{_SIGN}()\[\],:'’*_]*"
)


@lru_cache(maxsize=4096)
def parse_unit(text: str, money: bool) -> Unit | None:
    """Read a unit, or return None if any word is unknown. `money` settles whether "ct" is cents or a count."""
    unit: Unit | None = NO_UNIT
    after = ""  # the word for "per", once it has been passed
    for token in _TOKEN.findall(unicodedata.normalize("NFKC", text)):
        word = token.casefold().replace(".", "")
        if word in _PER and not after:
            after = word
        elif unit and word not in _IDLE.split():
            unit = _with_word(unit, token, word, after, money)
    if unit is None or (after and not unit.per and unit.per_count == 1):
        return None
    return unit._replace(of="", per=unit.of) if money and unit.of and not unit.per else unit  # "4.25 each"


def _with_word(unit: Unit, token: str, word: str, after: str, money: bool) -> Unit | None:
    if word in ("%", "percent", "pct", "percentage"):
        return unit._replace(percent=True)
    if money and not after and word in _CENTS:
        return unit._replace(times=0.01)
    if money and not after and word == "m" and unit.currency:
        return unit._replace(times=1_000_000)
    count, thing = _MULTIPLES.get(word) or (1, _THINGS.get(word, ""))
    if after and (digits := re.sub("[, ]", "", word)).isdigit():
        count = int(digits)
        if count == 0 or (after == "/" and count not in (100, 1000)):  # 45/50 is two prices
            return None
        thing = "piece" if count == 1 and not unit.per else ""
    elif after and word in _PER_LETTER and unit.per_count == 1:
        count = _PER_LETTER[word]
    if count == 1 and not thing:
        could_be_a_measure = not money and word.isalpha() and len(word) < 3  # 5 ft is not forints
        return None if could_be_a_measure else _with_currency(unit, find_currency(token))
    if after:
        clash = thing and unit.per not in ("", "piece", thing)
        return None if clash else unit._replace(per=thing or unit.per, per_count=unit.per_count * count)
    clash = thing and unit.of not in ("", thing)
    return None if clash else unit._replace(of=thing or unit.of, times=unit.times * count)


def _with_currency(unit: Unit, currency: Currency | None) -> Unit | None:
    if currency and unit.currency:
        currency = Currency(currency.written, currency.codes & unit.currency.codes)
    return unit._replace(currency=currency) if currency and currency.codes else None


CASES = ("case", "cases")
LOADS = ("kg", "g", "t", "ton", "lb", "oz", "pallet", "litre", "ml", "m³", "ft³")
VOLUMES = ("pallet", "litre", "ml", "m³", "ft³")
