"""Buildings and their residents, for a `Tent` or a served incident. Every name is fictional."""

NAMES = ("王○明", "王○芳", "李○華", "陳○安", "林○雄", "張○美", "黃○德", "吳○玲")


def resident(post, name, floor, flat, **more):
    listed = {"status": "unconfirmed", "source": "managers"} | more
    return post.do("casualty.add", name=name, floor=floor, flat=flat, **listed)


def mark(post, status, *ids, said_by="里長"):
    post.do("casualty.mark", person_ids=list(ids), status=status, said_by=said_by)


def walk_up(post):
    """Fills 5 floors of 2 flats with 8 residents, of a known total of 10, and returns their ids.

    Flat | Who                                   | Search
    5F-1 | 王○明 and 王○芳, believed inside      | being searched
    4F-2 | 李○華, unconfirmed                    | cleared rapidly
    3F-1 | 陳○安, safe, housed and visiting home | cleared fully
    2F-1 | 林○雄, dead and released              |
    2F-2 | 張○美, red and in hospital            |
    1F-1 | 黃○德, yellow and waiting             |
    1F-2 | 吳○玲, away                           |
    """
    post.do("block.add", floors=5, flats="2")
    post.do("known_total.set", people=10, source="管委會名冊")
    homes = ((5, "1"), (5, "1"), (4, "2"), (3, "1"), (2, "1"), (2, "2"), (1, "1"), (1, "2"))
    more = {"李○華": {"sex": "female", "age": 72, "phone": "0900000072", "condition": "行動不便"}}
    ids = [
        resident(post, name, *home, **more.get(name, {}))
        for name, home in zip(NAMES, homes, strict=True)
    ]
    mark(post, "inside", *ids[:2], said_by="鄰居趙○文")
    mark(post, "safe", ids[3])
    mark(post, "away", ids[7])
    post.do("casualty.shelter", person_ids=[ids[3]], shelter="示範旅館", room="802")
    post.do("casualty.visit", person_ids=[ids[3]], minutes=20, escort="孫○強")
    post.do("casualty.step", entry=ids[4], status="dead")
    post.do(
        "casualty.identify", entry=ids[4], name="林○雄", identified_by="長子", mortuary="第二殯儀館"
    )
    post.do("casualty.release", entry=ids[4], released_to="林○傑（長子）")
    post.do("hospital.add", name="馬偕醫院", red=0, yellow=4, phone="0200000119")
    post.do("casualty.triage", entry=ids[5], triage="red", tag="R1")
    post.do("casualty.triage", entry=ids[6], triage="yellow", tag="Y1")
    post.do("casualty.transport", person_ids=[ids[5]], hospital="馬偕", ambulance="中山91")
    post.do("casualty.add_admission", name="周○宏", hospital="馬偕", condition="左腿骨折")
    post.do("flat.send_crew", floor=5, flat="1", unit="特搜隊", name="一組", people=4)
    post.do("flat.search", floor=4, flat="2", state="cleared", level="3", searcher="中山分隊")
    post.do("flat.search", floor=3, flat="1", state="cleared", level="4", searcher="中山分隊")
    return ids


def estate(post, **site):
    """Draws 9 blocks of 17 floors of 4 flats over a basement, with a few residents in each."""
    post.do(
        "block.add", name="A、B、C、D、E、F、G、H、I", floors=17, basements=1, flats="4", **site
    )
    for turn, block in enumerate("ABCDEFGHI"):
        where = {"block": block, **site}
        for index in range(6):
            floor, flat = (turn * 5 + index // 2 * 4) % 17 + 1, str((turn + index // 2) % 4 + 1)
            id = resident(
                post, f"{'趙錢孫周鄭馮'[index]}○{'甲乙丙丁戊己庚辛壬'[turn]}", floor, flat, **where
            )
            if index == turn % 8:
                mark(post, "inside", id)
        whole = {"whole_floor": True, "searcher": "特搜隊", **where}
        for floor in range(1, turn % 4 + 2):
            post.do("flat.search", floor=floor, state="cleared", level="4", **whole)
        if turn % 3 == 0:
            post.do("flat.search", floor=6, state="searching", **whole)


def two_sites(post):
    """Adds a crew and a task while there is one site, then a second site with its own."""
    east = post.do("site.add", place="中山路 1 號", object_name="東棟大樓")
    post.do("crew.add", unit="中山分隊", name="甲組", people=3, task="破門")
    post.do("assignment.add", group="engineering", work="架設支撐")
    worksite = {"insarag_code": "C-12b", "triage_category": "a", "search_level": "3"}
    west = post.do("site.add", place="中山路 9 號", object_name="西側旅館", **worksite)
    post.do("crew.add", unit="大同分隊", name="乙組", people=5, task="開孔", site_id=west)
    post.do("assignment.add", group="engineering", work="吊掛樓板", site_id=west)
    post.do("hazards.set", hazards=["gas_leak", "collapse"])
    post.do("hazard.assess", hazard="gas_leak", harm="氣爆", advice="關閉總閥", site_ids=[west])
    post.do("site.count", entry=west, trapped=7, dead=1)
    return east, west
