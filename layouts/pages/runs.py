"""The editors that have "Save and next", each with the fields that it keeps for the next entry.

A kept field is one that a run of entries shares, such as a floor or a district. The name of the
thing being entered, a count, a time and a phone number are never kept, because one that was left in
by mistake would look like a real report.
"""

KEPT_FOR_THE_NEXT: dict[str, tuple[str, ...]] = {
    "unit.check_in": ("sector", "standby"),
    "need.request": ("group", "work", "report_place", "only_list"),
    "assignment.add": ("group", "site_id"),
    "casualty.add": ("status", "hospital", "site_id", "block", "floor", "flat", "source"),
    "casualty.add_admission": ("hospital",),
    "hospital.add": (),
    "case.report": ("district", "line"),
    "gauge.add": ("site_id", "kind", "unit"),
    "inject.add": (),
    "duty.add": ("seat",),
    "place.add": ("kind", "district"),
    "stock.add": ("provider", "mode"),
    "reporter.add": ("line", "district"),
    "shelter.add": ("district",),
    "evacuation.add": ("city", "district", "village", "shelter"),
    "volunteers.add": ("district",),
    "flood.add": ("district",),
    "danger_area.add": ("district", "terrain"),
}
