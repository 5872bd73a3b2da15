"""This computer's addresses, and the one that goes into QR codes."""

import ipaddress
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import ifaddr

from dashboard.network.tls import Certificates
from forms.fields import Problem
from state.access import Address

_CHOICE_FILE = "address.txt"
# These adapters lead to virtual machines, containers and VPNs, and never to the tent's router.
_VIRTUAL = re.compile(
    r"virtualbox|vmware|hyper-v|vethernet|vpn|tailscale|zerotier|wireguard|tap-|bluetooth"
    r"|^(vboxnet|vmnet|docker|br-|virbr|veth|u?tun|wg\d)",
    re.IGNORECASE,
)
_VIRTUALBOX = "192.168.56."


def _rank(address: Address) -> tuple[bool, bool, bool]:
    host = address.host
    virtual = bool(_VIRTUAL.search(address.adapter)) or host.startswith(_VIRTUALBOX)
    return virtual, not host.startswith("192.168."), host.startswith("172.")


def adapter_addresses() -> list[Address]:
    """Returns this computer's IPv4 addresses, the likeliest to be on the post's router first."""
    found = [
        (ipaddress.IPv4Address(ip.ip), adapter.nice_name)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if ip.is_IPv4
    ]
    usable = [
        Address(str(ip), name) for ip, name in found if not (ip.is_loopback or ip.is_link_local)
    ]
    return sorted(usable, key=_rank)


def lan_addresses() -> list[str]:
    return [each.host for each in adapter_addresses()]


@dataclass
class Network:
    """Where other devices find this server.

    The addresses are read each time, because a laptop often joins the router after it has started.
    """

    data: Path
    port: int
    lan: bool
    certificates: Certificates | None = None

    def addresses(self) -> list[Address]:
        """Returns the addresses to offer, with the operator's choice first while it exists."""
        if not self.lan:
            return []
        names = self.certificates.names if self.certificates else ()
        found = [*(Address(name, "") for name in names), *adapter_addresses()]
        chosen = ""
        with suppress(OSError):
            chosen = (self.data / _CHOICE_FILE).read_text("ascii", "replace")
        return sorted(found, key=lambda each: each.host != chosen)

    def choose(self, host: str) -> None:
        if host not in (each.host for each in self.addresses()):
            raise Problem(
                "位址：這台電腦現在沒有這個位址",
                "address: this computer has no such address now",
                "address",
            )
        self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        (self.data / _CHOICE_FILE).write_text(host, "ascii")

    def url(self, host: str, port: int | None = None) -> str:
        """Returns the address for staff, which is https if the certificate can cover the host."""
        secure = self.certificates is not None and self.certificates.cover(host)
        return f"http{'s' * secure}://{host}:{port or self.port}"
