"""TransAsia flight 235, Keelung River, 2015-02-04, with the figures that the press reported."""

from playwright.sync_api import expect

from tests.kit.browsing import HOST, WALL, add_row, fill, go, live, log, press, save, shown, submit
from tests.kit.running.served import Served

UNITS = [
    ("臺北市政府消防局", "３８１", {"消防車": 88, "橡皮艇": 44}),
    ("新北市政府消防局", "195人", {"車輛": "８４", "船": "18艘"}),
    ("基隆市消防局", "9", {"救護車": 3, "救生艇": 3}),
    ("內政部消防署特種搜救隊", "7", {}),
]


def join(devices, served, operator, role, name, **options):
    """As in the tent: planning shows the role's code, and the person types it."""
    press(go(operator, "devices"), role)
    expect(operator.locator("#lookup-dialog h2")).to_have_text(role)
    code = operator.locator("#lookup-dialog .code").inner_text()
    press(operator.locator("#lookup-dialog"), "關閉")
    tab = devices.blank(**options)
    tab.goto(f"http://{HOST}:{served.port}/")
    tab.fill("[name=code]", code.lower())
    tab.fill("[name=name]", name)
    press(tab, "加入")
    assert tab.evaluate("isSecureContext") is False
    return live(tab)


def check_in(tablet, name, people, resources):
    press(shown(tablet), "＋ 單位報到")
    for kind, count in resources.items():
        add_row(tablet, "resources", name=kind, count=count)
    save(tablet, name=name, people=people, arrived_at="104/02/04 上午11:20")


def expect_on(wall, attribute, **figures):
    for name, figure in figures.items():
        expect(wall.locator(f"[data-{attribute}={name}]")).to_have_text(str(figure))


def test_two_tablets_enter_it_the_wall_follows_and_it_survives_kill_9(devices, tmp_path):
    with Served(tmp_path) as served:
        operator = devices.blank()
        operator.goto(served.link)
        fill(operator, name="復興航空 235 號班機空難", category="空難", place="基隆河")
        fill(operator, onset_at="民國104年2月4日 10:56", established_at="104/2/4 1130")
        submit(operator)
        live(operator)

        desk = join(devices, served, operator, "報到處", "陳○婷")
        planning = join(devices, served, operator, "計畫組幕僚", "林○華")
        wall = join(devices, served, operator, "大螢幕", "帳篷", size=WALL)
        operator.close()
        wall.evaluate("window.neverReloaded = true")

        check_in(desk, *UNITS[0])
        expect_on(wall, "total", people=381, vehicles=88, boats=44)
        go(planning, "forms/8")
        for tablet, unit in zip((planning, desk, planning), UNITS[1:], strict=True):
            check_in(tablet, *unit)
        expect_on(wall, "total", units=4, people=592, vehicles=175, boats=65)

        log(desk, "兩部 400 噸吊車吊起機身")
        go(planning, "forms/1")
        for toll in ({"dead": 31, "injured": 15, "missing": 12}, {"dead": 40, "missing": 3}):
            shown(planning).locator(".figure.dead").click()
            save(planning, **toll)
            expect_on(wall, "figure", **toll)
        expect(shown(planning)).to_contain_text("592 人、車輛 175 輛、船艇 65 艘")

        served.kill()
        expect(wall.locator("#stale")).to_contain_text("連線中斷")
        served.start()
        live(wall)
        assert wall.evaluate("window.neverReloaded")
        for _ in ("as it reconnected", "and freshly loaded"):
            expect_on(wall, "total", people=592, vehicles=175, boats=65)
            expect_on(wall, "figure", dead=40, injured=15, missing=3)
            expect(wall.locator(".log-panel")).to_contain_text("兩部 400 噸吊車吊起機身")
            wall.reload()

        log(live(desk), "重啟後仍在登入中")
        expect(wall.locator(".log-panel")).to_contain_text("重啟後仍在登入中")
