"""The words of assets/scripts/device/: signing out, the device's position and its camera."""

from forms.fields import Text

DEVICE_WORDS = {
    "confirmSignOut": Text(
        "登出並清除這台裝置上的畫面與草稿？之後要用加入碼才能再加入。",
        "Sign out, and clear the screens and drafts on this device? Joining again takes a code.",
    ),
    "signOutUnsent": Text(
        "還有 {} 筆沒有存入指揮所，會留在這台裝置上，再次加入後才送出。",
        "Entries that the post does not have: {}. They stay here until you join again.",
    ),
    "staleAge": Text("已過 {}。", " It is {} old."),
    "myPosition": Text("我的位置", "My position"),
    "positionWithin": Text("✓ 已定位，誤差約 {} 公尺", "✓ Found, to within about {} m"),
    "vaguePosition": Text(
        "定位誤差達 {} 公尺，沒有採用。請到空曠處再試，或自行指定位置。",
        "The position may be {} m out, so it was not used. Try in the open, or give it by hand.",
    ),
    "positionDenied": Text(
        "這台裝置不允許定位。請到設定開啟，或自行指定位置。",
        "This device does not allow its position to be read. Allow it, or give the place by hand.",
    ),
    "noPosition": Text(
        "無法定位。只有 Wi-Fi 的平板通常沒有 GPS，請自行指定位置。",
        "No position was found. A tablet with only Wi-Fi often has no GPS. Give the place by hand.",
    ),
    "aimAtTag": Text("請對準傷票上的條碼", "Point the camera at the tag's barcode"),
    "twoTags": Text(
        "畫面裡有兩個條碼，請只對準一張傷票", "Two barcodes are in sight. Show only one tag"
    ),
    "notATag": Text("這個條碼太長，不是傷票編號", "This barcode is too long to be a tag's number"),
    "scanNeedsLink": Text(
        "這台裝置要連上指揮所才能讀條碼。請改為輸入編號",
        "This device needs the link to read a barcode. Type the number instead",
    ),
    "noCamera": Text(
        "無法使用相機。請到設定允許，或改為輸入編號。",
        "The camera cannot be used. Allow it in Settings, or type the number.",
    ),
}
