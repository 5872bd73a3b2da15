"""The post's authority, and the server that uses it."""

import shutil
import ssl
import subprocess
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
import requests
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError

from dashboard.network.addresses import Network
from dashboard.network.authority import Authority, is_local
from dashboard.network.tls import OwnCertificates
from tests.kit.running.served import Served
from tests.kit.site import Site

NOW = datetime(2026, 12, 20, tzinfo=UTC)
LOCAL = ["192.168.1.20", "10.0.0.5", "172.31.2.2", "127.0.0.1", "localhost", "post.local"]
PUBLIC = ["8.8.8.8", "172.32.0.1", "2001:db8::1", "www.gov.taipei", "local.example.com", "notlocal"]


def subject(host):
    try:
        return x509.IPAddress(ip_address(host))
    except ValueError:
        return x509.DNSName(host)


def verified(authority, host, at=NOW):
    leaf = x509.load_pem_x509_certificate(authority.issue([host], NOW))
    policy = PolicyBuilder().store(Store([authority.certificate])).time(at)
    try:
        return bool(policy.build_server_verifier(subject(host)).verify(leaf, []))
    except VerificationError:
        return False


@pytest.mark.parametrize("host", LOCAL + PUBLIC)
def test_even_with_its_key_the_authority_vouches_only_for_what_is_local(host):
    assert verified(Authority.new(), host) == is_local(host) == (host in LOCAL)


def test_a_certificate_keeps_apples_rules_and_bears_a_tablet_whose_clock_is_behind():
    authority = Authority.new()
    leaf = x509.load_pem_x509_certificate(authority.issue(["10.0.0.5"], NOW))
    assert leaf.not_valid_after_utc - leaf.not_valid_before_utc <= timedelta(days=398)
    assert (leaf.signature_hash_algorithm.name, leaf.public_key().key_size) == ("sha256", 256)
    usage = leaf.extensions.get_extension_for_class(x509.ExtendedKeyUsage).value
    assert list(usage) == [x509.ExtendedKeyUsageOID.SERVER_AUTH]
    assert authority.certificate.extensions.get_extension_for_class(x509.NameConstraints).critical
    assert verified(authority, "10.0.0.5", NOW - timedelta(days=60))


def test_a_certificate_is_renewed_each_month_and_none_is_left_on_disk(tmp_path):
    now = [NOW]
    certificates = OwnCertificates(tmp_path, list, lambda: now[0])
    first = certificates.context("10.0.0.5")
    assert certificates.context("10.0.0.5") is first
    now[0] += timedelta(days=31)
    assert certificates.context("10.0.0.5") is not first
    assert sorted(each.name for each in tmp_path.iterdir()) == ["authority.crt", "authority.key"]
    assert (tmp_path / "authority.key").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("damage", [lambda key: key.write_text("x"), lambda key: key.unlink()])
def test_a_lost_key_is_never_replaced_in_silence(tmp_path, damage):
    Authority.of_folder(tmp_path)
    damage(tmp_path / "authority.key")
    with pytest.raises(ValueError, match="every tablet must trust again"):
        Authority.of_folder(tmp_path)


def get(url, authority, **more):
    with requests.Session() as session:
        session.trust_env = False
        return session.get(url, verify=authority, timeout=30, allow_redirects=False, **more)


def test_an_address_that_the_laptop_did_not_have_at_the_start_is_covered(tmp_path):
    with Served(tmp_path, "--https", "--lan") as served:
        authority = served.data / "authority.crt"
        for host in ("127.0.0.1", "localhost", "127.8.9.10"):
            assert get(f"https://{host}:{served.port}/healthz", authority).ok
        joined = get(served.link.replace("http:", "https:"), authority)
        assert "Secure" in joined.headers["Set-Cookie"]
        assert "Secure" not in get(served.link, None).headers["Set-Cookie"]
        with pytest.raises(requests.exceptions.SSLError):
            get(f"https://127.0.0.1:{served.port}/healthz", True)
        before = authority.read_bytes()
        assert "Traceback" not in served.output
        served.kill()
        served.start()
        assert authority.read_bytes() == before


def test_a_spare_laptop_is_given_the_same_authority_from_the_screen(tmp_path):
    with Served(tmp_path / "a", "--https") as main, Served(tmp_path / "b") as spare:
        assert "啟用加密連線</button>" in spare.http.get(f"{spare.url}/trust").text
        assert not (spare.data / "authority.crt").exists()
        assert "載入主機的憑證" in spare.http.post(f"{spare.url}/trust/start").text
        assert "匯出給備用筆電" in main.http.get(f"{main.url}/trust").text
        assert "匯出給備用筆電" not in get(f"{main.url}/trust", None).text
        export, load = f"{main.url}/trust/export", f"{spare.url}/trust/import"
        secret = {"password": "信義區松仁路一號"}
        assert "至少 8 個字" in main.http.post(export, {"password": "short"}).text
        lead = {"Authorization": f"Bearer {main.token('commander')}"}
        for headers in (lead, {"Host": "post.test"}, {"X-Forwarded-For": "10.0.0.9"}):
            assert main.http.post(export, secret, headers=headers).status_code == 403
        files = {"file": main.http.post(export, secret).content}

        assert "密碼不正確" in spare.http.post(load, {"password": "wrong"}, files=files).text
        assert spare.http.post(load, secret, files={"file": b"\0"}).status_code == 400
        address, trusted = f"https://127.0.0.1:{spare.port}/healthz", main.data / "authority.crt"
        with pytest.raises(requests.exceptions.SSLError):
            get(address, trusted)
        assert "已載入" in spare.http.post(load, secret, files=files).text
        assert get(address, trusted).ok
        assert (spare.data / "authority.crt").read_bytes() == trusted.read_bytes()
        assert len(list(spare.data.glob("authority-*.key"))) == 1
        spare.kill()
        spare.start()
        assert get(address, trusted).ok


def test_a_certificate_of_ones_own_is_used_and_a_bad_one_is_named(tmp_path):
    theirs, pem = Authority.new(), tmp_path / "own.pem"
    pem.write_bytes(theirs.issue(["localhost", "post.internal"], datetime.now(UTC)))
    (tmp_path / "root.crt").write_text(ssl.DER_cert_to_PEM_cert(theirs.der))
    key = shutil.copy(pem, tmp_path / "own.key")
    with Served(tmp_path, "--lan", "--https", "--certificate", pem, "--key", key) as served:
        assert get(f"https://localhost:{served.port}/healthz", tmp_path / "root.crt").ok
        assert f"https://post.internal:{served.port}/join/" in served.output
        assert not (served.data / "authority.crt").exists()
        assert get(f"{served.url}/authority.crt", None).status_code == 404

    (tmp_path / "other.key").write_bytes(theirs.issue(["localhost"], NOW))
    for options, cause in (
        (["--certificate", tmp_path / "output"], "it must be a PEM certificate"),
        (["--certificate", pem, "--key", tmp_path / "other.key"], "this certificate's key"),
    ):
        command = [*served.command[:7], "--https", *options]
        ended = subprocess.run(command, capture_output=True, text=True, timeout=90)
        assert (ended.returncode, cause in ended.stderr) == (1, True), ended.stderr


def test_the_https_address_is_right_on_port_80_and_behind_a_proxy(tent, tmp_path):
    def page(port, **headers):
        network = Network(tmp_path, port, False, OwnCertificates(tmp_path, list, lambda: NOW))
        site = Site(tent, network=network, behind_proxy=True)
        return site.get("/trust", Host="10.0.0.5", **headers)

    direct = page(80)
    assert "&quot;secure&quot;: &quot;https://10.0.0.5:80&quot;" in direct.text
    assert direct.headers["Content-Security-Policy"].endswith(" https://10.0.0.5:80")
    proxied = page(8050, **{"X-Forwarded-For": "10.0.0.9", "X-Forwarded-Proto": "https"})
    assert ":8050" not in proxied.text
    assert 'href="https://10.0.0.5/"' in proxied.text


def test_a_late_sign_out_ends_only_the_device_that_it_names(site):
    token = site.token("planning")
    device = site.tent.access.identify(token).device
    late = site.post("/api/v1/sign-out?device=another", {})
    assert (late.status_code, "Set-Cookie" in late.headers) == (200, False)
    assert site.get("/api/v1/incidents").status_code == 200
    site.post(f"/api/v1/sign-out?device={device}", {})
    assert site.get("/api/v1/incidents").json["error"]["revoked"]
