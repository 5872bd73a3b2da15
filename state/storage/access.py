"""The devices that may sign in, and the codes by which they join."""

import hashlib
import secrets
from collections.abc import Callable, Collection
from datetime import UTC, datetime, timedelta
from typing import Any, Literal

import sqlalchemy as sql

from forms.fields.names import narrow
from forms.organisation import Group
from state.access import Device, Invitation
from state.roles import Actor, Role
from state.storage.database import devices, insert_once, invitations, purged, screens
from state.storage.direct import Direct

# A code shown during a demo gives no access to real data. Command-line tokens work in both realms.
Realm = Literal["real", "demo", "any"]

CODE_LIFE = timedelta(hours=12)
CODE_LENGTH = 8
_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no I, L, O or U
_LOOKALIKES = str.maketrans("ILO", "110", " -")
_OPERATOR = "operator"

_BY_TOKEN = Direct(
    sql.select(*devices.c["realm", "name", "role", "section", "id"]).where(
        devices.c.token_hash == sql.bindparam("wanted"), devices.c.revoked_at.is_(None)
    )
)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def new_code(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))


def read_code(typed: str) -> str | None:
    code = narrow(typed).strip().upper().translate(_LOOKALIKES)
    return code if set(code) <= set(_ALPHABET) else None


def _device(row: sql.Row[Any]) -> Device:
    actor = Actor(name=row.name, role=row.role, group=row.section, device=row.id)
    return Device(actor, datetime.fromtimestamp(row.joined_at, UTC))


def _invitation(row: sql.Row[Any]) -> Invitation:
    expires_at = datetime.fromtimestamp(row.expires_at, UTC) if row.expires_at else None
    group = Group(row.section) if row.section else None
    return Invitation(
        row.code, Role(row.role), group, row.incident, expires_at, row.purpose == _OPERATOR
    )


class Access:
    def __init__(self, engine: sql.Engine, realm: Realm, clock: Callable[[], datetime]) -> None:
        self._engine = engine
        self._realm = realm
        self._clock = clock
        self._admitted = devices.c.realm.in_([realm, "any"]) & devices.c.revoked_at.is_(None)

    def _rows(self, query: sql.Executable) -> list[sql.Row[Any]]:
        with self._engine.connect() as connection:
            return list(connection.execute(query))

    def _write(self, *statements: sql.Executable) -> None:
        with self._engine.begin() as connection:
            for statement in statements:
                connection.execute(statement)

    def admit(self, name: str, role: Role, group: Group | None = None) -> str:
        """Registers a device and returns its token, which is valid until it is revoked.

        Only the token's hash is stored.
        """
        token = "cp" + secrets.token_urlsafe(32)
        self._write(
            devices.insert().values(
                id=secrets.token_hex(6),
                token_hash=_digest(token),
                realm=self._realm,
                name=name,
                role=role.value,
                section=group and group.value,
                joined_at=self._clock().timestamp(),
            )
        )
        return token

    def identify(self, token: str) -> Actor | None:
        with self._engine.connect() as connection:
            row = _BY_TOKEN.run(connection, wanted=_digest(token))
        if row is None or row[0] not in (self._realm, "any"):
            return None
        _, name, role, group, device = row
        return Actor(name=name, role=role, group=group, device=device)

    def is_revoked(self, token: str) -> bool:
        this = (devices.c.token_hash == _digest(token)) & devices.c.revoked_at.is_not(None)
        return bool(token and self._rows(sql.select(devices.c.id).where(this)))

    def sign_out(self, device_id: str) -> None:
        """Ends a device's token. Unlike `revoke`, it leaves the role's joining code in force."""
        ended = self._clock().timestamp()
        self._write(devices.update().where(devices.c.id == device_id).values(revoked_at=ended))

    def devices(self) -> list[Device]:
        query = sql.select(devices).where(self._admitted).order_by(devices.c.joined_at.desc())
        return [_device(row) for row in self._rows(query)]

    def still_admitted(self, device_ids: Collection[str]) -> set[str]:
        query = sql.select(devices.c.id).where(self._admitted, devices.c.id.in_(device_ids))
        return {row.id for row in self._rows(query)}

    def note_screen(self, incident_id: str, device_id: str) -> None:
        self._write(insert_once(self._engine, screens, incident=incident_id, device=device_id))

    def devices_on(self, incident_id: str) -> list[Actor]:
        """Returns the devices that have shown an incident, even if they are not connected now."""
        query = sql.select(devices).join(screens).order_by(devices.c.joined_at)
        rows = self._rows(query.where(self._admitted, screens.c.incident == incident_id))
        return [_device(row).actor for row in rows]

    def forget(self, incident_id: str) -> None:
        self._write(
            *(
                table.delete().where(table.c.incident == incident_id)
                for table in (screens, invitations)
            ),
            insert_once(self._engine, purged, id=incident_id),
        )

    def forgotten(self) -> list[str]:
        """Returns the ids of the incidents that have been purged."""
        return [row.id for row in self._rows(sql.select(purged))]

    def rename(self, device_id: str, name: str) -> None:
        self._write(devices.update().where(devices.c.id == device_id).values(name=name))

    def revoke(self, device_id: str) -> None:
        """Revokes a device, and its role's joining code too.

        A lost tablet still has that code in its browser's history.
        """
        this = self._admitted & (devices.c.id == device_id)
        for device in self._rows(sql.select(devices).where(this)):
            self._write(
                devices.update().where(this).values(revoked_at=self._clock().timestamp()),
                invitations.delete().where(
                    invitations.c.realm == self._realm,
                    invitations.c.role == device.role,
                    invitations.c.section == device.section,
                ),
            )

    def _valid(self) -> sql.ColumnElement[bool]:
        expires = invitations.c.expires_at
        unexpired = expires.is_(None) | (expires > self._clock().timestamp())
        return (invitations.c.realm == self._realm) & unexpired

    def invitation(self, typed: str) -> Invitation | None:
        if not (code := read_code(typed)):
            return None
        rows = self._rows(sql.select(invitations).where(self._valid(), invitations.c.code == code))
        return _invitation(rows[0]) if rows else None

    def invite(
        self,
        role: Role,
        group: Group | None = None,
        incident: str | None = None,
        *,
        renew: bool = False,
    ) -> Invitation:
        """Returns the role's current joining code, issuing one if there is none.

        With `renew`, a new code replaces the old one, which then admits nobody.
        """
        purpose = f"{role}:{group or ''}:{incident or ''}"
        current = sql.select(invitations).where(self._valid(), invitations.c.purpose == purpose)
        if not renew and (rows := self._rows(current)):
            return _invitation(rows[0])
        return self._issue(purpose, role, group, incident)

    def invite_operator(self) -> Invitation:
        return self._issue(_OPERATOR, Role.PLANNING, None, None)

    def _issue(
        self, purpose: str, role: Role, group: Group | None, incident: str | None
    ) -> Invitation:
        # Codes that nobody types are long. The arrivals' code is printed, so it does not expire.
        typed = purpose != _OPERATOR and role is not Role.ARRIVING
        code = new_code(CODE_LENGTH if typed else 20)
        expires_at = None if role is Role.ARRIVING else self._clock() + CODE_LIFE
        self._write(
            invitations.delete().where(
                invitations.c.realm == self._realm, invitations.c.purpose == purpose
            ),
            invitations.insert().values(
                code=code,
                realm=self._realm,
                purpose=purpose,
                role=role.value,
                section=group and group.value,
                incident=incident,
                expires_at=expires_at and expires_at.timestamp(),
            ),
        )
        return Invitation(code, role, group, incident, expires_at, purpose == _OPERATOR)
