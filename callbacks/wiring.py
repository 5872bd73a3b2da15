"""The services and request details that the `dashboard` package hands to the callbacks."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import BaseModel, ValidationError

from forms.fields import Lang, Problem
from forms.standing import Dataset
from layouts.kit.viewer import RenderContext, Viewer
from layouts.pages.audience import audience_at
from state.access import Address, Condition
from state.post import Post
from state.refusal import NotFound, require_role
from state.roles import Actor, Role
from state.storage.access import Access

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Caller:
    """The signed-in device that made the current request."""

    actor: Actor
    lang: Lang
    base_url: str  # the address that other devices should use
    reachable: bool  # whether other devices can reach `base_url`
    # If `base_url` needs the post's own authority, this is the address for those who lack it.
    plain_url: str = ""
    addresses: tuple[Address, ...] = ()  # those that this caller may choose from, the present first

    @property
    def viewer(self) -> Viewer:
        return Viewer(self.actor.role, self.actor.group, self.lang)

    def require(self, *roles: Role) -> None:
        require_role(self.actor, *roles)


@dataclass(frozen=True)
class Wiring:
    """The services that callbacks use, passed in because they may not import `dashboard`."""

    post: Post
    access: Access
    demo: bool
    # A digest of the program. A page reloads itself when the server's build differs from its own.
    build: str
    caller: Callable[[], Caller]
    online: Callable[[], set[str]]  # the devices with a socket to this worker
    cut_off_revoked: Callable[[], None]
    health: Callable[[], Condition]
    ground: Mapping[str, object] = field(default_factory=dict)  # the map's backgrounds
    # Planning can change the standing data while the server runs, so these two are asked each time.
    basemap: Callable[[], Mapping[str, object] | None] = lambda: None
    missing: Callable[[], list[Dataset]] = list
    choose_address: Callable[[str], None] | None = None

    def render_context(self, path: object, *, acts: bool = True) -> RenderContext:
        caller = self.caller()
        audience = audience_at(str(path), caller.actor, caller.lang, self.post.level_of)
        if audience is None:
            raise NotFound("找不到這個事件", "there is no such incident")
        incident = self.post.incident(audience.incident_id)
        return RenderContext(incident, replace(audience.viewer, acts=acts), self.post.clock())

    if not TYPE_CHECKING:  # See forms/released.py.
        scene = render_context


def parsed(model: type[M], sent: Any) -> M:
    try:
        return model.model_validate(sent)
    except ValidationError as error:
        field = ".".join(map(str, error.errors()[0]["loc"]))
        raise Problem(f"{field}：無效的值", f"{field}: not a valid value", field) from None
