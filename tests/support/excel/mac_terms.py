"""What AppleScript's terms are in the object model. Most are its names in lower case."""

MEMBERS = {
    "autofilter_mode": "AutoFilterMode",
    "autofilter_range": "AutoFilter",
    "entry_index": "Index",
    "first_column_index": "Column",
    "first_row_index": "Row",
    "font_object": "Font",
    "font_size": "Size",
    "interior_object": "Interior",
    "left_position": "Left",
    "named_items": "Names",
    "page_orientation": "Orientation",
    "page_setup_object": "PageSetup",
    "range_object": "Range",
    "references": "RefersTo",
    "series_values": "Values",
    "xvalues": "XValues",
    "total": "ShowTotals",
    # Commands, and their arguments
    "activate_object": "Activate",
    "clear_range": "Clear",
    "copy_range": "Copy",
    "copy_worksheet": "Copy",
    "get_address": "Address",
    "get_international": "International",
}

ENUMERATIONS = {
    "calculation": {"calculation_automatic": -4105, "calculation_manual": -4135, "calculation_semiautomatic": 2},
    "visible": {"sheet_visible": -1, "sheet_hidden": 0, "sheet_very_hidden": 2},
    "page_orientation": {"portrait": 1, "landscape": 2},
    "saving": {"no": False},
    "data_type": {
        "decimal_separator": 3,
        "thousands_separator": 4,
        "list_separator": 5,
        "currency_code": 25,
        "general_format_name": 26,
    },
}


def member(term):
    return MEMBERS.get(term) or term.title().replace("_", "")
