"""The fonts that a PDF is made with, and those that it ends up using."""

import io
import shutil
import subprocess

from pypdf import PdfReader

from tests.support.needs import missing


def font_file(family):
    program = shutil.which("fc-list") or missing("Fontconfig's fc-list")
    listed = subprocess.check_output([program, "--format", "%{file}\n", family], text=True)
    return min(listed.splitlines(), default=None) or missing(f"The font {family}")


def install_only(family, monkeypatch, folder):
    """Fontconfig reads its configuration anew for each PDF."""
    shutil.copy(font_file(family), folder)
    settings = f"<fontconfig><dir>{folder}</dir><cachedir>{folder}</cachedir></fontconfig>"
    (folder / "fonts.conf").write_text(settings)
    monkeypatch.setenv("FONTCONFIG_FILE", str(folder / "fonts.conf"))


def fonts_in(pdf):
    fonts = PdfReader(io.BytesIO(pdf)).pages[0]["/Resources"]["/Font"].values()
    return " ".join(font.get_object()["/BaseFont"] for font in fonts)
