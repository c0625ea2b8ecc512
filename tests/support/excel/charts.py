"""Charts on a worksheet. A series reads cells of any open workbook, and a copied chart goes on reading the same."""

import copy
import re

from tests.support.excel.basics import Collection, Part, Refused

_PLACE = r"('(?:[^']|'')+'!\$[A-Z]+\$\d+(?::\$[A-Z]+\$\d+)?)"
_SERIES = rf"=SERIES\({_PLACE},{_PLACE},{_PLACE},\d+\)"


class ChartObjects(Collection):
    def __init__(self, sheet):
        self.items, self.Parent = sheet.charts, sheet

    def Delete(self):
        if not self.items:
            raise Refused("Delete method of ChartObjects class failed")
        self.Parent.change()
        self.items.clear()


class ChartObject(Part):
    """`corner` is the row and column of its top left cell."""

    def Delete(self):
        self.Parent.change()
        self.Parent.charts.remove(self)

    def copied(self, sheet, corner):
        chart = copy.copy(self.Chart)
        chart.series = [copy.copy(series) for series in chart.series]
        name = f"Chart {sheet.Application.next_number()}"
        return ChartObject(Name=name, Parent=sheet, Chart=chart, corner=corner)


class Chart(Part):
    def SeriesCollection(self, Index=None):
        every = SeriesCollection(self.series)
        return every if Index is None else every.Item(Index)

    def sheets_read(self):
        places = (place for series in self.series for place in (series.Name, series.XValues, series.Values))
        return {place.sheet for place in places if isinstance(place, Part)}


class SeriesCollection(Collection):
    pass


class Series(Part):
    """Name, XValues and Values hold the ranges that they were given. Name may be text."""

    def _set_formula(self, formula):
        self.application.maybe_refuse("Formula")
        found = re.fullmatch(self.application.spoken_formula(_SERIES), formula)
        if not found:
            raise Refused("Unable to set the Formula property of the Series class")
        self.Name, self.XValues, self.Values = map(self.application.range_at, found.groups())

    Formula = property(None, _set_formula)
