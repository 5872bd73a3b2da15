from playwright.sync_api import expect

from tests.kit.browsing import go, press, save
from tests.kit.running.website import website


def test_a_feed_that_asks_for_a_sign_in_is_quoted_on_the_alerts_page(devices, incident):
    reply = "<WarningMessage><Warning>請先登入會員。&lt;b&gt;</Warning></WarningMessage>"
    with website() as agency:
        agency.files["/feed"] = reply.encode()
        tablet = devices.open(incident, "planning")
        page = go(tablet, "alerts")
        press(page, "設定")
        save(tablet, url=f"{agency.url}/feed")
        expect(page).to_contain_text("來源回覆的是「請先登入會員。<b>」")
        incident.do("alert_feed.set", url="")
