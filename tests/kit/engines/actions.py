"""Real clicks and keys, in the form that WebDriver and WebDriver BiDi share."""

_ENTER = "\ue007"


class Actions:
    """Gives `click` and `type` to a driver that has `perform`."""

    def click(self, x, y):
        steps = [{"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0}]
        steps += [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self.perform({"type": "pointer", "id": "mouse", "actions": steps})

    def type(self, text):
        keys = text.replace("\n", _ENTER)
        steps = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.perform({"type": "key", "id": "keyboard", "actions": steps})
