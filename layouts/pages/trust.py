"""The page that walks a tablet through trusting the post's authority and installing the app."""

from dash.development.base_component import Component

from forms.fields import Text
from layouts.kit import html
from layouts.kit.blocks import card, notice
from layouts.kit.components import Child, Input, attributes
from layouts.kit.viewer import Viewer
from layouts.pages import frame
from layouts.panels.access import qr_code

TITLE = Text("加密連線與安裝", "Encryption and installing")
SHORTEST_PASSWORD = 8

_ON_AN_IPAD = (
    Text("用 Safari 按下方的按鈕，再按「允許」。", "In Safari, press the button below, and Allow."),
    Text(
        "設定 → 一般 → VPN 與裝置管理 → 點「{}」→ 安裝。",
        "Settings → General → VPN & Device Management → {} → Install.",
    ),
    Text(
        "設定 → 一般 → 關於本機 → 憑證信任設定 → 開啟「{}」。這一步最常漏掉。",
        "Settings → General → About → Certificate Trust Settings → turn on {}. "
        "This step is easily missed.",
    ),
)
_ON_ANDROID = (
    Text("按下方的按鈕下載檔案。", "Press the button below to download the file."),
    Text(
        "在「設定」搜尋「CA 憑證」，按「仍要安裝」。",
        'Search Settings for "CA certificate", and press Install anyway.',
    ),
    Text("選擇剛下載的 authority.crt。", "Choose authority.crt, which you have just downloaded."),
)
_ON_WINDOWS = (
    Text("按下方的按鈕，再開啟下載的檔案。", "Press the button below, and open the file."),
    Text(
        "按「安裝憑證」，放入「受信任的根憑證授權單位」。",
        "Press Install Certificate, and place it in Trusted Root Certification Authorities.",
    ),
)


def _page(viewer: Viewer, *content: Child) -> Component:
    head = html.Header([html.H1(viewer.of(TITLE)), frame.language_switch(viewer)])
    back = html.P(html.A(viewer.say("‹ 回首頁", "‹ Back to the start"), href="/"))
    return html.Main([head, back, *content], className="door trust")


def _install(viewer: Viewer, title: str, base: str) -> Component:
    say = viewer.say
    steps = (
        say(f"開啟 {base}。", f"Open {base}."),
        say(
            "iPad：按「分享」→「加入主畫面」。Android：按 ⋮ →「安裝應用程式」。",
            "On an iPad press Share → Add to Home Screen. On Android press ⋮ → Install app.",
        ),
        say(
            "出勤時從主畫面開啟，輸入加入碼。之後就算連不上指揮所，也能開啟與輸入。",
            "On the day, open it from the home screen and type the joining code. "
            "From then on it opens and takes entries even without the post.",
        ),
    )
    go = html.A(say("開啟加密連線", "Open the encrypted link"), href=f"{base}/", className="button")
    return card(title, html.Ol([html.Li(each) for each in steps]), go)


def nothing_to_trust(viewer: Viewer, base: str, may_switch: bool) -> Component:
    say = viewer.say
    if base.startswith("https:"):
        return _page(viewer, _install(viewer, say("安裝到主畫面", "Install the app"), base))
    words = say(
        "指揮所目前使用不加密的連線：畫面離線時不能重新整理，也不能用相機與定位。"
        "計畫組可以在筆電的這一頁啟用加密連線，之後每台公務平板要信任指揮所一次。已加入的裝置不受影響。",
        "The post speaks plain http, so a page cannot be reloaded offline or use the camera or "
        "position. Planning can turn https on, on this page of the laptop. Each of the "
        "department's tablets must then trust the post once. Devices that have joined carry on.",
    )
    switch = html.Button(say("啟用加密連線", "Turn https on"), type="submit", className="primary")
    form = html.Form(switch, method="post", action="/trust/start") if may_switch else None
    return _page(viewer, html.Div([html.P(words), form], className="card"))


def trust_page(
    viewer: Viewer,
    name: str,
    fingerprint: str,
    base: str,
    plain: str,
    *,
    on_android: bool,
    spare: Child,
) -> Component:
    say = viewer.say

    def platform(title: str, steps: tuple[Text, ...], query: str, unfolded: bool) -> Component:
        listed = html.Ol([html.Li(viewer.of(each).format(name)) for each in steps])
        label = say("下載憑證", "Download the certificate")
        download = html.A(label, href=f"/authority.crt{query}", className="button primary")
        return html.Details([html.Summary(title), listed, download], open=unfolded)

    purpose = say(
        "每台公務平板在平時做一次。之後姓名與傷勢會加密傳送，離線也能開啟。訪客的手機不必做。",
        "Do this once on each of the department's tablets, before it is needed. Names and injuries "
        "are then encrypted, and the app opens offline. Visitors' phones do not need it.",
    )
    public = say(
        "這個位址不是私有位址，指揮所的憑證無法使用。請改連指揮所自己的路由器。",
        "This address is not private, so the post cannot vouch for it. Use the post's own router.",
    )
    limits = say(
        "這張憑證只對私有位址與區域網路名稱有效，不能用來冒充網際網路上的網站。"
        "安裝前，請核對平板顯示的 SHA-256 指紋與筆電上的這一頁相同：",
        "This authority can vouch only for private addresses and local names, and for no site on "
        "the internet. Check that the tablet shows the laptop's SHA-256 fingerprint:",
    )
    states = [
        html.Span(
            say("✓ 這台裝置已信任指揮所", "✓ This device trusts the post"), className="badge good"
        ),
        html.Span(
            say("△ 這台裝置尚未信任", "△ Not trusted on this device yet"), className="badge warn"
        ),
    ]
    scan = [qr_code(viewer, f"{plain}/trust"), html.P(f"{plain}/trust")]
    return _page(
        viewer,
        html.P(purpose),
        card(
            say("用平板掃描", "Scan this with the tablet"), *scan, style="invitation for-the-tablet"
        )
        if plain
        else notice(public, "warn"),
        card(
            say("1 信任指揮所", "1 Trust the post"),
            html.P(states, role="status", **attributes(data_trusted="")),
            platform(
                "iPad、iPhone" if viewer.lang == "zh" else "iPad, iPhone",
                _ON_AN_IPAD,
                "",
                not on_android,
            ),
            platform("Android", _ON_ANDROID, "?download", on_android),
            platform("Windows", _ON_WINDOWS, "?download", False),
            notice(limits),
            html.P([html.B(name), " ", html.Span(fingerprint)], className="fingerprint"),
        ),
        _install(viewer, say("2 安裝到主畫面", "2 Install the app"), base) if plain else None,
        spare,
    )


def spare_card(viewer: Viewer, problem: Text | None, adopted: bool) -> Component:
    say = viewer.say

    def field(label: str, **props: str | int) -> Component:
        return html.Label([html.Span(label), Input(required="", **props)], className="field")

    def form(action: str, label: str, *fields: Component) -> Component:
        content = [*fields, html.Button(label, type="submit")]
        return html.Form(
            content,
            method="post",
            action=f"/trust/{action}#spare",
            encType="multipart/form-data",
            className="stack",
        )

    least = SHORTEST_PASSWORD
    purpose = say(
        "備用筆電要用同一張憑證，平板才不必重新信任。在主機匯出，再到備用筆電的這一頁載入。"
        "檔案含私密金鑰，載入後請刪除。",
        "Give the spare laptop the same authority, so that tablets trust it too. Export it on the "
        "main laptop, and load it on this page of the spare. "
        "The file holds the key, so delete it afterwards.",
    )
    done = say(
        "✓ 已載入，立即生效。請核對上方的指紋。",
        "✓ It is loaded and in use. Check the fingerprint above.",
    )
    new_password = say(
        f"自訂密碼（至少 {least} 個字）", f"A new password ({least} characters or more)"
    )
    return card(
        say("備用筆電", "The spare laptop"),
        html.P(purpose, id="spare"),
        html.P(viewer.of(problem), className="problem", role="alert") if problem else None,
        html.P(done, role="status") if adopted else None,
        form(
            "export",
            say("匯出給備用筆電", "Export for the spare"),
            field(
                new_password,
                type="password",
                name="password",
                minLength=least,
                autoComplete="new-password",
            ),
        ),
        form(
            "import",
            say("載入主機的憑證", "Load the main laptop's authority"),
            field(
                say("主機匯出的檔案", "The exported file"), type="file", name="file", accept=".p12"
            ),
            field(
                say("匯出時的密碼", "Its password"),
                type="password",
                name="password",
                autoComplete="off",
            ),
        ),
    )
