"""The post's own certificate authority, which can vouch only for private addresses and local names.

Its certificates follow Apple's rules, which are stricter than Android's: a P-256 key, SHA-256, the
name in the alternative names, the server purpose, and a life of at most 398 days.
"""

import os
import secrets
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address, ip_network
from pathlib import Path
from re import fullmatch
from typing import Self

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from forms.fields import Problem

CERTIFICATE_FILE = "authority.crt"
# This file holds the certificate as well as the key, so that one write replaces both.
KEY_FILE = "authority.key"

_PRIVATE = ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "::1/128", "fc00::/7")
_NETWORKS = tuple(map(ip_network, _PRIVATE))
# These endings are reserved, so nobody can register a name under them.
_LOCAL_NAMES = ("localhost", "local", "internal", "home.arpa", "test")
_CONSTRAINTS = x509.NameConstraints(
    permitted_subtrees=[
        *map(x509.DNSName, _LOCAL_NAMES),
        *map(x509.IPAddress, _NETWORKS),
        # A kind of name that is not listed would be unlimited.
        x509.RFC822Name("invalid"),
    ],
    excluded_subtrees=None,
)
_FOR_SERVERS = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH])
# The authority's dates are fixed, so that one made on a laptop with a wrong clock is still valid.
_AUTHORITY_LIFE = datetime(2020, 1, 1, tzinfo=UTC), datetime(2049, 12, 31, tzinfo=UTC)
# A certificate starts in the past, because a tablet's clock may be behind.
_BEFORE, _AFTER = timedelta(days=90), timedelta(days=300)


def is_local(host: str) -> bool:
    """Returns whether the authority can vouch for this address or name."""
    with suppress(ValueError):
        return any(ip_address(host) in each for each in _NETWORKS)
    well_formed = len(host) < 254 and fullmatch(r"[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63})*", host)
    return bool(well_formed) and f".{host}".endswith(tuple(f".{e}" for e in _LOCAL_NAMES))


def _general_name(host: str) -> x509.GeneralName:
    with suppress(ValueError):
        return x509.IPAddress(ip_address(host))
    return x509.DNSName(host)


def _named(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def _draft(
    name: str, key: ec.EllipticCurvePrivateKey, life: tuple[datetime, datetime], *, authority: bool
) -> x509.CertificateBuilder:
    usage = x509.KeyUsage(
        digital_signature=not authority,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=authority,
        crl_sign=authority,
        encipher_only=False,
        decipher_only=False,
    )
    return (
        x509.CertificateBuilder()
        .subject_name(_named(name))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(life[0])
        .not_valid_after(life[1])
        .add_extension(x509.BasicConstraints(authority, 0 if authority else None), critical=True)
        .add_extension(usage, critical=True)
        .add_extension(_FOR_SERVERS, critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    )


def _pem(key: ec.EllipticCurvePrivateKey, certificate: x509.Certificate) -> bytes:
    unlocked = serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    return key.private_bytes(Encoding.PEM, *unlocked) + certificate.public_bytes(Encoding.PEM)


def write_secret(path: Path, content: bytes) -> None:
    """Writes a new file that only its owner can read. Raises `FileExistsError` if it exists."""
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


@dataclass(frozen=True)
class Authority:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @classmethod
    def new(cls) -> Self:
        key = ec.generate_private_key(ec.SECP256R1())
        # A tablet lists its authorities by name, so each gets a different one.
        name = f"Command post {secrets.token_hex(3).upper()}"
        certificate = (
            _draft(name, key, _AUTHORITY_LIFE, authority=True)
            .issuer_name(_named(name))
            .add_extension(_CONSTRAINTS, critical=True)
            .sign(key, hashes.SHA256())
        )
        return cls(key, certificate)

    @classmethod
    def _checked(cls, key: object, certificate: x509.Certificate | None) -> Self:
        """Returns the authority, or raises `ValueError` unless it is one that a post made."""
        if not (
            certificate
            and isinstance(key, ec.EllipticCurvePrivateKey)
            and key.public_key() == certificate.public_key()
            and any(each.value == _CONSTRAINTS for each in certificate.extensions)
        ):
            raise ValueError("it is not a command post's authority")
        return cls(key, certificate)

    @classmethod
    def of_folder(cls, folder: Path) -> Self:
        """Returns the data folder's authority, and makes one if there has never been one."""
        path = folder / KEY_FILE
        if not path.exists() and not (folder / CERTIFICATE_FILE).exists():
            made = cls.new()
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with suppress(FileExistsError):  # Another worker was first.
                write_secret(path, _pem(made.key, made.certificate))
        try:
            pem = path.read_bytes()
            key = serialization.load_pem_private_key(pem, None)
            authority = cls._checked(key, x509.load_pem_x509_certificate(pem))
        except (FileNotFoundError, TypeError, ValueError):
            raise ValueError(
                f"{path} is missing or damaged. Copy it from the spare laptop. Or delete it and "
                f"{CERTIFICATE_FILE} to make a new authority, which every tablet must trust again"
            ) from None
        authority._publish(folder)
        return authority

    def _publish(self, folder: Path) -> None:
        path, pem = folder / CERTIFICATE_FILE, self.certificate.public_bytes(Encoding.PEM)
        if not path.exists() or path.read_bytes() != pem:
            path.write_bytes(pem)

    def replace_in(self, folder: Path) -> None:
        """Makes this the folder's authority. The one before is kept under its own name."""
        before, incoming = self.of_folder(folder), folder / f"{KEY_FILE}.new"
        with suppress(FileExistsError):
            kept = folder / f"authority-{before.fingerprint.replace(' ', '')[:8]}.key"
            write_secret(kept, _pem(before.key, before.certificate))
        incoming.unlink(missing_ok=True)
        write_secret(incoming, _pem(self.key, self.certificate))
        incoming.replace(folder / KEY_FILE)
        self._publish(folder)

    @property
    def name(self) -> str:
        return str(self.certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()

    @property
    def der(self) -> bytes:
        return self.certificate.public_bytes(Encoding.DER)

    def issue(self, hosts: Collection[str], now: datetime) -> bytes:
        """Returns a new key and a server's certificate for these hosts, as PEM."""
        key = ec.generate_private_key(ec.SECP256R1())
        issuer = x509.AuthorityKeyIdentifier.from_issuer_public_key(self.key.public_key())
        certificate = (
            _draft("Forward command post", key, (now - _BEFORE, now + _AFTER), authority=False)
            .issuer_name(self.certificate.subject)
            .add_extension(x509.SubjectAlternativeName(map(_general_name, hosts)), critical=False)
            .add_extension(issuer, critical=False)
            .sign(self.key, hashes.SHA256())
        )
        return _pem(key, certificate)

    def export(self, password: str) -> bytes:
        """Returns the authority with its key, as a PKCS #12 file for a spare laptop."""
        locked = serialization.BestAvailableEncryption(password.encode())
        return pkcs12.serialize_key_and_certificates(None, self.key, self.certificate, None, locked)

    @classmethod
    def of_export(cls, content: bytes, password: str) -> Self:
        try:
            key, certificate, _ = pkcs12.load_key_and_certificates(content, password.encode())
        except ValueError:
            raise Problem(
                "密碼不正確，或這不是另一台筆電匯出的 .p12 檔",
                "The password is wrong, or this is not a .p12 file from the other laptop",
                "password",
            ) from None
        try:
            return cls._checked(key, certificate)
        except ValueError:
            raise Problem(
                "檔案：這不是指揮所的憑證", "File: this is not a command post's authority", "file"
            ) from None
