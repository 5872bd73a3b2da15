"""Finds the programs that the tests drive. As a script, exits 0 if the one named is here."""

import os
import shutil
import sys
from pathlib import Path


def chromium():
    # The headless shell is preferred: it is the same engine, and a page costs a third less.
    names = [os.environ.get("CHROMIUM", ""), "chromium-headless-shell"]
    names += ["chromium", "chromium-browser", "google-chrome"]
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        own = playwright.chromium.executable_path
    return own if Path(own).exists() else None


def webkit():
    """Returns WebKitGTK's driver. Its browser has no headless mode, so it also needs Xvfb."""
    return shutil.which("Xvfb") and shutil.which("WebKitWebDriver")


def firefox():
    names = [os.environ.get("FIREFOX", ""), "firefox-esr", "firefox"]
    return next(filter(None, map(shutil.which, names)), None)


def initdb():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return str(debian[-1]) if debian else shutil.which("initdb")


def redis():
    return shutil.which("valkey-server") or shutil.which("redis-server")


def soffice():
    return shutil.which("soffice")


def nginx():
    return shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")


def certutil():
    return shutil.which("certutil")


if __name__ == "__main__":
    finders = (certutil, chromium, firefox, initdb, nginx, redis, soffice, webkit)
    sys.exit(not {each.__name__: each for each in finders}[sys.argv[1]]())
