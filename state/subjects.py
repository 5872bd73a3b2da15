"""Lists every subject of the product and all that it adds. Nothing else registers anything.

Items under Needs attention that are equally urgent appear in the order of this list.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from types import ModuleType
from typing import Any

import state.attention.asks
import state.attention.city
import state.attention.crews
import state.attention.damage
import state.attention.drill
import state.attention.gauges
import state.attention.people
import state.attention.quick
import state.attention.regulation
import state.attention.scene
import state.attention.staff
import state.attention.supply
import state.attention.totals
import state.papers.catalogue
import state.papers.city
import state.papers.city_summary
import state.papers.crews
import state.papers.damage
import state.papers.drill
import state.papers.gauges
import state.papers.people.roll
import state.papers.people.transport
import state.papers.staff
import state.papers.supply
import state.papers.totals
from forms.incident import Level
from state import imports, undo, wall
from state import registers as r
from state.addresses import locating
from state.attention.item import Attention
from state.city import (
    aftermath,
    alerts,
    correspondence,
    disposals,
    keys,
    leftovers,
    outcomes,
    reopening,
    replies,
    settling,
    teams,
    transit,
)
from state.city.bulletins import acknowledging, inferring
from state.command import Command, Follow
from state.crews import air, corrections, members, roll_calls
from state.damage import cases, patrols
from state.damage import lists as handed_lists
from state.drill import authoring, control
from state.features import (
    absences,
    assessment,
    assignments,
    briefing,
    check_in,
    clock,
    cycle,
    hazards,
    incident,
    log,
    needs,
    organisation,
    part_of_a_unit,
    radio_plan,
    responsibilities,
    signatures,
    sites,
    taking_a_seat,
)
from state.gauges import commands as gauges
from state.gauges.registers import GAUGES, READINGS
from state.papers.printable import Printable
from state.people import (
    admissions,
    building,
    deceased,
    hospitals,
    matches,
    questions,
    roll,
    shelter_counts,
    shelters,
    site_counts,
    transport,
    triage,
    typed_totals,
)
from state.plain_list import PlainList
from state.quick import reports as quick_reports
from state.registers import Register
from state.scene import alarms, casualties, crews, duplicates, map, map_files, photos
from state.staff import checklists, closing, handover, meetings, reports
from state.supply import (
    arrivals,
    catalogue,
    commitments,
    from_bases,
    incoming,
    messages,
    requests,
    shortfalls,
)


@dataclass(frozen=True)
class Subject:
    """One area of the product, with the registers, commands, papers and pages that it adds."""

    name: str
    registers: tuple[Register[Any], ...] = ()
    # A module stands for all the commands that it declares.
    commands: tuple[ModuleType | Command, ...] = ()
    followers: tuple[tuple[Register[Any], Follow], ...] = ()
    papers: tuple[Printable, ...] = ()
    attention: tuple[Attention, ...] = ()
    # Each plain list brings its own register, commands, document and spreadsheet.
    lists: tuple[PlainList[Any], ...] = ()
    # Each names a module that has a `PAGES`. They are strings because `state/` cannot import
    # `layouts/`.
    pages: tuple[str, ...] = ()

    @property
    def all_registers(self) -> Iterator[Register[Any]]:
        return chain(self.registers, (each.register for each in self.lists))

    @property
    def all_commands(self) -> Iterator[Command]:
        for each in self.commands:
            declared = vars(each).values() if isinstance(each, ModuleType) else [each]
            yield from (one for one in declared if isinstance(one, Command))
        for listed in self.lists:
            yield from (listed.add, listed.edit, listed.strike)

    @property
    def all_papers(self) -> Iterator[Printable]:
        return chain(self.papers, (each.printable for each in self.lists))


# 參四: a scene station follows its agency's usual procedure, with no cycle of meetings.
_WITH_A_CYCLE = (Level.FORWARD_POST, Level.STAGING_BASE)

SUBJECTS = (
    Subject(
        "scene",
        registers=(
            *(r.ZONES, r.ROUTES, r.MARKS, r.SITE_PLANS, map_files.MAP_FILES),
            *(r.CREWS, r.ALARMS, r.CALLS, r.CASUALTIES, r.PHOTOS),
        ),
        commands=(alarms, casualties, crews, duplicates, map, map_files, photos),
        attention=(Attention(state.attention.scene.RULES, after_withdrawal=True),),
        pages=("layouts.pages.boards",),
    ),
    Subject("wall", registers=(r.WALL_PIN,), commands=(wall,)),
    Subject(
        "crews",
        registers=(r.MEMBERS, r.SAFETY),
        commands=(air, corrections, members, roll_calls),
        followers=(*air.FOLLOWERS, *roll_calls.FOLLOWERS),
        papers=state.papers.crews.PAPERS,
        attention=(Attention(state.attention.crews.RULES, after_withdrawal=True),),
    ),
    Subject(
        "people",
        registers=(
            *(r.KNOWN_TOTALS, r.SITE_TOLLS, r.BLOCKS, r.SEARCHES),
            *(r.HOSPITALS, r.AMBULANCES, r.TRIPS, r.ADMISSIONS),
        ),
        commands=(
            *(site_counts, admissions, building, deceased, hospitals, matches, questions),
            *(roll, shelters, transport, triage),
        ),
        followers=(
            *(*site_counts.FOLLOWERS, *building.FOLLOWERS, *hospitals.FOLLOWERS),
            *(*shelter_counts.FOLLOWERS, *questions.FOLLOWERS, *typed_totals.FOLLOWERS),
        ),
        papers=(*state.papers.people.roll.PAPERS, *state.papers.people.transport.PAPERS),
        attention=(Attention(state.attention.people.RULES, after_withdrawal=True),),
        pages=("layouts.people.roll", "layouts.people.shelters"),
    ),
    Subject(
        "gauges",  # Its page is one of the boards, which the scene lists.
        registers=(GAUGES, READINGS),
        commands=(gauges,),
        papers=state.papers.gauges.PAPERS,
        attention=(Attention(state.attention.gauges.RULES),),
    ),
    Subject(
        "city",
        registers=(
            *(r.STATION_DETAILS, r.STATION_BLOCKS),
            *(r.TEAMS, r.KEYS, r.PEERS, r.OUTBOX, r.INBOX),
            *(r.STATIONS, r.RECEIVED, r.INSTRUCTIONS, r.BULLETINS, r.ALERTS, r.FEED),
        ),
        commands=(acknowledging, alerts, correspondence, keys, teams),
        followers=(*correspondence.FOLLOWERS, *inferring.FOLLOWERS, *teams.FOLLOWERS),
        papers=state.papers.city.PAPERS,
        attention=(Attention(state.attention.city.RULES, after_withdrawal=True),),
        pages=(
            "layouts.city.alerts",
            "layouts.city.bulletins_page",
            "layouts.city.correspondence",
            "layouts.city.link",
            "layouts.city.teams",
        ),
    ),
    Subject(
        "asks",  # This follows up what stations and the EOC ask of each other.
        registers=(r.SUPPORT, r.CONFIRMATIONS, r.DISPOSALS),
        commands=(outcomes, replies, disposals),
        followers=(*transit.FOLLOWERS, *leftovers.FOLLOWERS, *reopening.FOLLOWERS),
        attention=(Attention(state.attention.asks.RULES, after_withdrawal=True),),
    ),
    Subject(
        "supply",
        registers=(r.CATALOGUE, r.REQUESTS, r.COMMITMENTS, r.MESSAGES),
        commands=(
            *(arrivals, catalogue, commitments, from_bases, incoming),
            *(messages, requests, shortfalls),
        ),
        followers=(*requests.FOLLOWERS, *from_bases.FOLLOWERS),
        papers=state.papers.supply.PAPERS,
        attention=(Attention(state.attention.supply.RULES, after_withdrawal=True),),
        pages=("layouts.supply.page",),
    ),
    Subject(
        "staff",
        registers=(
            *(r.SLIDE, r.GROUP_REPORTS, r.HANDOVERS, r.DUTIES, r.COMMAND_BASIS),
            *(r.REPORTS, r.DELIVERIES, r.SCHEDULE, r.PAPERS, r.CHECKLISTS, r.CLOSURE),
        ),
        commands=(checklists, closing, handover, meetings, reports),
        papers=state.papers.staff.PAPERS,
        attention=(Attention(state.attention.staff.RULES, _WITH_A_CYCLE),),
        pages=(
            "layouts.staff.handover",
            "layouts.staff.meetings",
            "layouts.staff.records",
            "layouts.staff.reports",
        ),
    ),
    Subject(
        "regulation",  # This is the nine forms and the cycle of meetings.
        registers=(
            *(r.PROFILE, r.TIMES, r.WEATHER, r.TOLL, r.CORRECTIONS, r.BRIEFING, r.ASSESSMENT),
            *(r.PLAN, r.HAZARDS, r.SITES, r.RISKS, r.HAZARD_REMARKS, r.HOLDERS, r.ORDERS),
            *(r.NEEDS, r.ASSIGNMENTS, r.UNITS, r.ARRIVALS, r.LINES, r.SIGNATURES),
            *(r.MEETINGS, r.LENGTHS, r.SPOTLIGHT, r.CLOCK),
            *(r.RADIO_PLAN, r.TICKS),
        ),
        commands=(
            *(incident, briefing, assessment, sites, hazards, organisation, needs, assignments),
            *(check_in, part_of_a_unit, log, signatures, cycle, clock),
            *(absences, taking_a_seat, responsibilities, radio_plan),
        ),
        lists=(assessment.EXPERT_LIST,),
        papers=state.papers.catalogue.PAPERS,
        attention=(
            Attention(state.attention.regulation.RULES, _WITH_A_CYCLE),
            Attention(state.attention.regulation.AT_ANY_SCENE, (Level.SCENE_STATION,)),
        ),
        pages=("layouts.pages.sheets",),
    ),
    Subject(
        "drill",
        registers=(r.SCENARIO, r.INJECTS, r.PACES, r.ANSWERS, r.SCORES),
        commands=(control, authoring),
        papers=state.papers.drill.PAPERS,
        attention=(Attention(state.attention.drill.RULES),),
        pages=("layouts.drill.page",),
    ),
    Subject(
        "damage",
        registers=(r.CASES, r.RAIN, r.VISITS, r.PLACES, r.STOCK, r.REPORTERS),
        commands=(cases, patrols, handed_lists, *chain(*handed_lists.COMMANDS.values())),
        papers=state.papers.damage.PAPERS,
        attention=(Attention(state.attention.damage.RULES),),
        pages=("layouts.damage.page", "layouts.damage.lists"),
    ),
    Subject(
        "quick",
        registers=(
            *(r.DANGER_AREAS, r.EVACUATIONS, r.SHELTERS, r.VOLUNTEERS, r.FLOODS),
            *(r.DAMAGE_RETURNS, r.AREA_RETURNS, r.FORCE_RETURNS, r.QUICK_REPORTS, r.ACTIVATIONS),
        ),
        commands=(quick_reports, *chain(*quick_reports.COMMANDS.values())),
        followers=quick_reports.FOLLOWERS,
        papers=quick_reports.PAPERS,
        attention=(Attention(state.attention.quick.RULES),),
        pages=("layouts.quick",),
    ),
    Subject(
        "totals",
        registers=(r.LEDGERS, r.SETTLEMENTS, r.PLACEMENTS, r.AFTERMATHS),
        commands=(settling, aftermath),
        papers=(*state.papers.city_summary.PAPERS, *state.papers.totals.PAPERS),
        attention=(Attention(state.attention.totals.RULES, (Level.EOC,), after_withdrawal=True),),
        pages=("layouts.city.totals",),
    ),
    Subject("addresses", followers=locating.FOLLOWERS),
    Subject("imports", registers=(r.IMPORTS,), commands=(imports,)),
    Subject("undo", commands=(undo,)),
)
