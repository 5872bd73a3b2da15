"""Draws a site's blocks, and records the search of its flats."""

from typing import Annotated

from forms.addresses import each_house
from forms.crews.safety import Pressure
from forms.fields import Flag, Line, Problem, Record, Text
from forms.fields.times import clock, earlier
from forms.people.building import (
    Block,
    Finding,
    Search,
    SearchState,
    Thoroughness,
    WhichFlat,
    names_in,
)
from forms.people.flats import Flat
from forms.references import AtSite, WhichUnit
from forms.scene.crews import Detail
from state.command import command, editing, striking
from state.crews.members import Taken
from state.decision import Decision
from state.features.sites import site_names, site_of, site_rule
from state.people.elevation import elevations, searches_of
from state.refusal import Conflict, NotFound
from state.registers import BLOCKS, CREWS, PROFILE, SEARCHES, SITES
from state.repeats import Separate
from state.roles import SECTIONS, STAFF
from state.scene.crew_lines import in_full
from state.scene.crews import SameCrew, add_crew, send_in

LONGEST_BLOCK_NAME = 20

edit_block = editing("block", BLOCKS, SECTIONS)
strike_block = striking("block", BLOCKS, SECTIONS)


def _site(decision: Decision) -> str:
    return site_rule(decision.incident).site_of(decision.values.get("site_id", ""), decision.seq)


def _save_block(decision: Decision, block: Block) -> None:
    """Saves a block, in place of the site's block of that name if there is one."""
    incident, site = decision.incident, _site(decision)
    alike = (
        each.id
        for each in incident.entries(BLOCKS)
        if site_of(incident, each) == site and Flat(each.record.name).key == Flat(block.name).key
    )
    added = decision.added(BLOCKS)
    id = next(alike, decision.command_id + (f":{added}" if added else ""))
    decision.save_record(BLOCKS, id, block.model_copy(update={"site_id": site}))


@command("block.add", "block.added", Text("畫出建物", "Draw a building"), SECTIONS, Block)
def add_block(decision: Decision) -> None:
    given = decision.given(Block)
    for name in names_in(given.name) or [""]:
        _save_block(decision, given.model_copy(update={"name": name}))


def _short_name(decision: Decision, entry_id: str) -> None:
    block = decision.latest(BLOCKS, entry_id)
    if block and len(block.name) > LONGEST_BLOCK_NAME:
        raise Problem(
            f"棟：每個名稱最多 {LONGEST_BLOCK_NAME} 字",
            f"Block: each name has at most {LONGEST_BLOCK_NAME} characters",
            "name",
        )


FOLLOWERS = ((BLOCKS, _short_name),)


class Doorplates(Record):
    site_id: AtSite = ""
    address: Annotated[
        str,
        Line(
            "門牌",
            "Address",
            limit=200,
            address=True,
            hint=Text(
                "留空即用災點的地址；連棟寫成 1、3、5號",
                "Blank means the site's. For a terrace, list its numbers: 1, 3, 5",
            ),
        ),
    ] = ""


@command(
    "block.look_up",
    "block.looked_up",
    Text("依門牌畫出", "Draw from the doorplates"),
    SECTIONS,
    Doorplates,
)
def look_up_blocks(decision: Decision) -> None:
    gazetteer, site = decision.surroundings.gazetteer, decision.latest(SITES, _site(decision))
    place = (site or decision.incident.the(PROFILE)).place
    if gazetteer.doorplates.lacks_floors:
        raise NotFound(
            "門牌：這台筆電的門牌索引沒有樓層。請到「平時整備」重新載入門牌檔，或改填樓層與戶數",
            "Address: this laptop's doorplates were prepared without floors. Give it the file "
            'again under "Prepare this laptop", or give floors and flats instead',
            "address",
        )
    houses = each_house(decision.given(Doorplates).address or place, beside=place)
    found = {each: gazetteer.flats_at(each) for each in houses}
    lacking = "、".join([each for each, flats in found.items() if not flats][:3])
    if not any(found.values()):
        raise NotFound(
            f"門牌：查不到「{lacking}」的樓層。請確認已載入門牌檔，或改填樓層與戶數",
            f'Address: no floors were found at "{lacking}". Check that the doorplates are '
            "prepared, or give floors and flats instead",
            "address",
        )
    for name, flats in {each[0].block: each for each in found.values() if each}.items():
        doorplates = tuple((each.floor or 1, each.flat) for each in flats)
        _save_block(decision, Block(name=name, doorplates=doorplates))
    if lacking:
        decision.note(f"查無門牌，未畫出：{lacking}", f"No doorplate, so not drawn: {lacking}")


class Extent(Record):
    whole_floor: Annotated[bool, Flag("這一棟的整層都是", "The whole floor of this block")] = False


def _flats_meant(decision: Decision) -> list[Flat]:
    flat, elevation = (
        decision.given(WhichFlat).home,
        elevations(decision.incident).get(_site(decision)),
    )
    if not (decision.given(Extent).whole_floor and elevation):
        return [flat]
    alone = len(elevation.towers) == 1 and not flat.block
    towers = (e for e in elevation.towers if alone or Flat(e.name).key.block == flat.key.block)
    storeys = (each.storeys[flat.floor] for each in towers if flat.floor in each.storeys)
    return [cell.flat for each in storeys for cell in each.cells] or [flat]


def _place(decision: Decision) -> Text:
    """Names the flat or floor that a command is about, with its site if there are several."""
    flat, names = decision.given(WhichFlat).home, site_names(decision.incident)
    site = names.get(_site(decision), "") if len(names) > 1 else ""
    zh, en = (f"{site} {each}".strip() for each in flat._replace(flat="").label)
    if decision.given(Extent).whole_floor:
        return Text(f"{zh} 整層", f"all of {en}")
    return Text(*(f"{site} {each}".strip() for each in flat.label))


def _record(decision: Decision, finding: Finding) -> None:
    assert finding.at
    site, flats = _site(decision), _flats_meant(decision)
    delayed = decision.backdated or not decision.live
    for number, flat in enumerate(flats):
        known = searches_of(decision.incident, site, flat)
        before = known[-1].record if known else None
        if before and before.at and delayed and earlier(finding.at, before.at):
            if len(flats) > 1:
                continue
            at, state = clock(before.at), before.state.label
            raise Conflict(
                f"之後已於 {at} 登記為「{state.zh}」，這筆較早的紀錄不會改變現況",
                f'It was marked "{state.en}" later, at {at}, so this report changes nothing',
                "state",
            )
        search = Search(site_id=site, **flat._asdict(), **vars(finding))
        if before and finding.state is SearchState.CLEARED and not finding.searcher:
            search = search.model_copy(
                update={"crew_id": before.crew_id, "searcher": before.searcher}
            )
        id = known[-1].id if known else decision.command_id + (f":{number}" if number else "")
        decision.save_record(SEARCHES, id, search)
    place = _place(decision)
    state = (finding.level or finding.state).label
    done = Text("完成", " done") if finding.level else Text("", "")
    zh, en = (f"（{finding.searcher}）", f" ({finding.searcher})") if finding.searcher else ("", "")
    decision.note(
        f"{place.zh}：{state.zh}{done.zh}{zh}", f"{place.en}: {state.en.lower()}{done.en}{en}"
    )


@command(
    "flat.search",
    "flat.searched",
    Text("逐戶搜索", "Search a flat"),
    STAFF,
    WhichFlat,
    Extent,
    Finding,
)
def search_flat(decision: Decision) -> None:
    """Records the state of a flat's search. Naming a crew that is outside also sends it in."""
    given, at = decision.given(Finding), min(decision.happened("at"), decision.at)
    crew = decision.incident.entry(CREWS, given.crew_id)
    if given.crew_id and crew is None:
        raise NotFound("小組：找不到這個小組", "Crew: there is no such crew", "crew_id")
    if crew and given.state is SearchState.SEARCHING and not decision.backdated:
        send_in(decision, crew, at, site_id=_site(decision), task=_place(decision).zh)
    cleared = given.state is SearchState.CLEARED
    finding = Finding(
        state=given.state,
        level=(given.level or Thoroughness.RAPID) if cleared else None,
        crew_id=given.crew_id,
        searcher=in_full(crew.record) if crew else given.searcher,
        at=at,
    )
    _record(decision, finding)


@command(
    "flat.send_crew",
    "flat.crew_sent",
    Text("派新的小組搜索", "Send a new crew"),
    STAFF,
    WhichFlat,
    Detail,
    Pressure,
    Taken,
    Extent,
    WhichUnit,
    SameCrew,
    Separate,
)
def send_new_crew(decision: Decision) -> None:
    task = decision.given(Detail).task or _place(decision).zh
    decision.values = {**decision.values, "task": task, "site_id": _site(decision)}
    add_crew.decide(decision)
    crew_id = decision.command_id
    if decision.latest(CREWS, crew_id) is None:
        crew_id = decision.given(SameCrew).same_as
    crew = decision.latest(CREWS, crew_id)
    assert crew
    at = min(decision.backdated or decision.at, decision.at)
    _record(
        decision,
        Finding(state=SearchState.SEARCHING, crew_id=crew_id, searcher=in_full(crew), at=at),
    )
