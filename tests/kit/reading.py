"""Reads documents back, using different programs from those that wrote them."""

import io
import re
import subprocess
import zipfile

from pypdf import PdfReader


def squeezed(text):
    """Removes all whitespace, because a typesetter breaks lines and adds spaces where it likes."""
    return re.sub(r"\s", "", text)


def pdf_pages(data):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(data)).pages]


def pdf_text(data):
    return "".join(pdf_pages(data))


def odf_content(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        return (package.read("content.xml") + package.read("styles.xml")).decode()


def converted(soffice, folder, files, to):
    """Converts files with LibreOffice, and returns the converted bytes by each file's name.

    The names must differ before the suffix, because the outputs all get the same suffix.
    """
    for name, data in files.items():
        (folder / name).write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [soffice, profile, "--headless", "--convert-to", to, "--outdir", to, *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return {name: (folder / to / name).with_suffix(f".{to}").read_bytes() for name in files}
