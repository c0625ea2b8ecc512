"""The world's currencies, as price lists write them. Babel knows them too, but takes 0.6 s to list their signs."""

import unicodedata
from typing import NamedTuple

_ISO_4217 = """
AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP CNY
COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS
INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU
MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK
SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XCG
XOF XPF YER ZAR ZMW ZWG
"""
_ALSO_WORDS = ("ALL", "BOB", "CUP", "GEL", "MOP", "PEN", "TOP")  # currencies only in capitals
_DOLLARS = "USD CAD AUD NZD SGD HKD TWD BBD BMD BND BSD BZD FJD GYD JMD KYD LRD NAD SBD SRD TTD XCD"
_PESOS = "MXN ARS CLP COP CUP DOP UYU"

# Signs and names, in lower case and without dots, and the currencies that they can mean.
_SIGNS = {
    "$": f"{_DOLLARS} {_PESOS} BRL", "dollar dollars": _DOLLARS, "peso pesos": f"{_PESOS} PHP",
    "us$ u$ u$s": "USD UYU", "c$": "CAD NIO", "ca$ can$": "CAD", "a$ au$": "AUD", "nz$": "NZD", "s$ sg$": "SGD",
    "hk$": "HKD", "nt$": "TWD", "mx$ mex$": "MXN", "r$ reais": "BRL", "rd$": "DOP", "n$": "NAD", "ec$": "XCD",
    "j$": "JMD", "tt$": "TTD", "€ euro euros евро": "EUR", "£": "GBP EGP FKP GIP LBP SHP SSP", "sterling": "GBP",
    "e£ le جم": "EGP SLE", "¥": "JPY CNY", "jp¥ 円 yen": "JPY", "cn¥ rmb yuan": "CNY", "元": "CNY TWD",
    "₩ 원 won": "KRW KPW", "₹": "INR", "rs rupee rupees रु रू රු": "INR PKR LKR NPR MUR SCR",
    "₽ руб р рублей": "RUB BYN", "br ብር": "BYN ETB", "₴ грн": "UAH", "₸ тг": "KZT", "₺ tl": "TRY",
    "₪ nis": "ILS", "₫ đ vnđ": "VND", "฿ บาท baht": "THB", "₱": "PHP", "₦": "NGN", "₵ gh₵": "GHS", "₡": "CRC",
    "₲ gs": "PYG", "₾": "GEL", "₼": "AZN", "֏": "AMD", "₮": "MNT", "₭": "LAK", "៛": "KHR", "৳ tk": "BDT",
    "؋": "AFN", "kr": "SEK NOK DKK ISK", "skr": "SEK", "nkr": "NOK", "dkr": "DKK",
    "fr francs": "CHF XAF XOF XPF", "sfr": "CHF", "cfa fcfa": "XAF XOF", "zł zl": "PLN", "kč kc": "CZK",
    "ft": "HUF", "lei": "RON MDL", "лв": "BGN", "kn": "HRK", "din дин": "RSD", "ден den": "MKD", "km км": "BAM",
    "lek lekë": "ALL", "r rand": "ZAR", "rm": "MYR", "rp": "IDR", "ksh": "KES", "tsh": "TZS", "ush": "UGX",
    "s/": "PEN", "b/": "PAB", "bs bss": "BOB VES", "сом": "KGS TJS", "сум сўм soʻm": "UZS", "dh dhs": "AED MAD",
    "دإ": "AED", "دم": "MAD", "sr رس": "SAR SCR", "qr رق": "QAR", "kd دك": "KWD", "bd دب": "BHD", "رع": "OMR",
    "jd دأ": "JOD", "دع": "IQD", "dt دت": "TND", "da دج": "DZD", "لل": "LBP", "ریال ريال": "IRR SAR QAR OMR YER",
    "ري": "YER", "لس ls": "SYP", "جس": "SDG", "دل": "LYD", "أم um": "MRU", "q": "GTQ", "vt": "VUV", "cg": "XCG",
    "fdj": "DJF", "nu": "BTN", "nfk": "ERN", "fcfp": "XPF", "fbu": "BIF", "fc": "CDF", "mop$": "MOP",
    "cf": "KMF", "kz": "AOA", "mtn": "MZN", "rf": "RWF MVR", "afl": "AWG", "fg": "GNF", "mk": "MWK", "ar": "MGA",
    "t$": "TOP", "ws$": "WST", "db": "STN", "नेरू": "NPR",
}  # fmt: skip
_CODES_BY_SIGN = {sign: frozenset(codes.split()) for signs, codes in _SIGNS.items() for sign in signs.split()}
_CODES = frozenset(_ISO_4217.split())


class Currency(NamedTuple):
    """This is a currency as it was written, with the ISO codes that it may stand for."""

    written: str
    codes: frozenset[str]  # two currencies may be the same one if they share a code


def find_currency(word: str) -> Currency | None:
    """Find the currency that a code, a sign or a name stands for, or return None."""
    key = word.casefold().replace(".", "")
    key = key[1:] + "$" if key.startswith("$") else key  # $US is US$
    if key.upper() in _CODES and (word.isupper() or key.upper() not in _ALSO_WORDS):
        return Currency(word, frozenset([key.upper()]))
    if key in _CODES_BY_SIGN:
        return Currency(word, _CODES_BY_SIGN[key])
    return Currency(word, frozenset([word])) if len(word) == 1 and unicodedata.category(word) == "Sc" else None
