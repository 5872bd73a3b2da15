"""How fast the doorplates are indexed and searched, and how near EMIC's cases are placed."""

import argparse
import json
import resource
import statistics
import tempfile
import time
from collections import Counter
from pathlib import Path

from dashboard.installation import Options, open_post, utc_now
from dashboard.standing.store import StandingData
from forms.fields import Problem
from forms.fields.coordinates import read_point
from forms.standing import Dataset
from state.addresses.index import metres_between


def prepare(standing, dataset, file):
    began = time.perf_counter()
    standing.prepare(dataset, file, file.name, None)
    standing._readers[dataset].wait()
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10
    shelf = standing.shelves[dataset]
    print(
        f"{dataset}: {time.perf_counter() - began:.1f} s, at most {megabytes} MB, {shelf.attempt or shelf.prepared}"
    )


def placed_cases(file):
    """Yields the cases whose place has a house number, with their own positions."""
    cases = json.loads(file.read_text("utf-8-sig"))
    for case in (
        cases if isinstance(cases, list) else next(e for e in cases.values() if isinstance(e, list))
    ):
        try:
            point = read_point(case["COORDINATE"])
        except Problem:
            continue
        if "號" in case["CASE_LOC"]:
            yield case["CASE_LOC"], case["TOWN_N"], point


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("doorplates", type=Path)
    parser.add_argument("cases", type=Path, help="EMIC's cases, as JSON")
    parser.add_argument("--basemap", type=Path)
    parser.add_argument("--without", nargs="*", default=[], help="roads that the doorplates lack")
    parser.add_argument("--data", type=Path, help="keeps the indexes here")
    parser.add_argument("--misses", action="store_true")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        post = open_post(Options(given.data or Path(folder)), utc_now)
        standing, gazetteer = StandingData(post), post.gazetteer
        for dataset, file in (
            (Dataset.ADDRESSES, given.doorplates),
            (Dataset.BASEMAP, given.basemap),
        ):
            if file and not standing.shelves[dataset].prepared:
                prepare(standing, dataset, file)
        cases = [
            e for e in placed_cases(given.cases) if not any(road in e[0] for road in given.without)
        ]
        outcomes, times = Counter(), []
        for place, district, point in cases:
            match = gazetteer.locate(place, district)
            near = bool(match and metres_between(match.point, point) <= 100)
            outcomes[match.precision.value if match else "not placed", near] += 1
            if given.misses and not near:
                print(
                    district,
                    place,
                    match
                    and (
                        match.address,
                        match.precision.value,
                        round(metres_between(match.point, point)),
                    ),
                )
            for typed in (place[: len(place) // 2], place):
                began = time.perf_counter()
                gazetteer.search(typed)
                times.append(1000 * (time.perf_counter() - began))
    within = sum(count for (_, near), count in outcomes.items() if near)
    print(
        f"{within} of {len(cases)} within 100 m: {within / len(cases):.1%}",
        sorted(outcomes.items()),
    )
    p50, p95, p99 = (statistics.quantiles(times, n=100)[each - 1] for each in (50, 95, 99))
    print(
        f"a look-up: p50 {p50:.1f} ms, p95 {p95:.1f} ms, p99 {p99:.1f} ms, longest {max(times):.1f} ms"
    )


if __name__ == "__main__":
    main()
