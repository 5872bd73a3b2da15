"""Chooses the certificate for each TLS connection: the post's own, or one that it was given."""

import logging
import secrets
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, Protocol

from cryptography import x509
from gevent import ssl

from dashboard.network.authority import Authority, is_local, write_secret

logger = logging.getLogger(__name__)

_ALWAYS = ("localhost", "127.0.0.1")


class Certificates(Protocol):
    @property
    def names(self) -> tuple[str, ...]:
        """Returns the names, if any, that devices should use in preference to an address."""

    def cover(self, host: str) -> bool:
        """Returns whether a device that asks for this host gets a certificate for it."""

    def context(self, address: str) -> Any:
        """Returns the `SSLContext` for a connection that has arrived at this local address."""


def _context(certificate: Path, key: Path | None = None) -> Any:
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    # An empty password makes a locked key fail at once, instead of asking on the terminal.
    context.load_cert_chain(certificate, key, password="")
    return context


class OwnCertificates:
    """Issues a certificate when a device first asks for an address or name, and again each month.

    Nothing has to notice that the laptop's address has changed, and no certificate is stored.
    """

    names: tuple[str, ...] = ()

    def __init__(
        self, folder: Path, addresses: Callable[[], Iterable[str]], clock: Callable[[], datetime]
    ) -> None:
        self._folder, self._addresses, self._clock = folder, addresses, clock
        self.authority = Authority.of_folder(folder)
        self._issued = lru_cache(64)(self._issue)
        self.context(_ALWAYS[-1])

    def adopt(self, authority: Authority) -> None:
        authority.replace_in(self._folder)
        self.authority = authority
        self._issued.cache_clear()

    def cover(self, host: str) -> bool:
        return is_local(host)

    def context(self, address: str) -> Any:
        return self._issued(address, f"{self._clock():%Y-%m}")

    def _issue(self, host: str, month: str) -> Any:
        hosts = dict.fromkeys(filter(is_local, (host, *self._addresses(), *_ALWAYS)))
        # Python can load a certificate only from a file.
        path = self._folder / f"server-{secrets.token_hex(4)}.pem"
        try:
            write_secret(path, self.authority.issue(hosts, self._clock()))
            context = _context(path)
        finally:
            path.unlink(missing_ok=True)
        context.sni_callback = self._hear_name
        return context

    def _hear_name(self, connection: Any, name: str | None, _: object) -> None:
        if name and is_local(name.lower()):
            connection.context = self.context(name.lower())


class GivenCertificate:
    """A certificate of the operator's own. `key` may be left out if the same file holds it."""

    def __init__(self, certificate: Path, key: Path | None) -> None:
        try:
            first = x509.load_pem_x509_certificates(certificate.read_bytes())[0]
            names = first.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        except (ValueError, x509.ExtensionNotFound):
            raise ValueError(
                f"--certificate {certificate}: it must be a PEM certificate that names its hosts"
            ) from None
        try:
            self._context = _context(certificate, key)
        except OSError:
            raise ValueError(
                f"--key {key or certificate}: it must be this certificate's key, "
                "as PEM and with no password"
            ) from None
        if first.not_valid_after_utc < datetime.now(UTC):
            logger.warning("%s has expired, so browsers will refuse it", certificate)
        self._names = [each.lower() for each in names.get_values_for_type(x509.DNSName)]
        self._addresses = [str(each) for each in names.get_values_for_type(x509.IPAddress)]
        self.names = tuple(e for e in self._names if "*" not in e and e != "localhost")

    def cover(self, host: str) -> bool:
        wildcard = "*." + host.partition(".")[2]
        return host in (*self._names, *self._addresses) or wildcard in self._names

    def context(self, address: str) -> Any:
        return self._context
