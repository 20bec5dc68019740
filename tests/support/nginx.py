"""nginx with the shipped configuration, on loopback ports and with a self-signed certificate."""

import os
import re
import shutil
import ssl
import subprocess
from contextlib import contextmanager
from http.client import HTTPSConnection

from tests.support.needs import missing
from tests.support.product import CHECKOUT, eventually
from tests.support.services import free_port, is_listening

TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


class Nginx:
    def __init__(self, folder):
        path = f"{os.environ['PATH']}:/usr/sbin"
        self.program = shutil.which("nginx", path=path) or missing("nginx")
        self.folder = folder
        self.http_port, self.port, self.upstream_port = free_port(), free_port(), free_port()
        self.address = f"https://localhost:{self.port}"

    def _site(self):
        site = (CHECKOUT / "deploy" / "nginx.conf").read_text()
        for shipped, own in {
            "listen 80": f"listen 127.0.0.1:{self.http_port}",
            "listen 443": f"listen 127.0.0.1:{self.port}",
            "127.0.0.1:8000;": f"127.0.0.1:{self.upstream_port};",
            "fueleu.example.com": "localhost",
            "/etc/ssl/fueleu": str(self.folder),
        }.items():
            assert shipped in site
            site = site.replace(shipped, own)
        return re.sub(r"listen \[::\].*", "", site)

    @contextmanager
    def running(self):
        certify = (
            "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out certificate.pem "
            "-subj /CN=localhost -addext subjectAltName=DNS:localhost"
        )
        subprocess.run(
            ["openssl", *certify.split()], cwd=self.folder, check=True, capture_output=True
        )
        # One process, which stays the tests' user and so may write in their folder.
        main = "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
        paths = "".join(f"{kind}_temp_path {kind};" for kind in TEMPORARY)
        settings = self.folder / "nginx.conf"
        settings.write_text(f"{main} http {{ access_log off; {paths}\n{self._site()} }}")
        process = subprocess.Popen([self.program, "-p", self.folder, "-c", settings])
        try:
            eventually(lambda: is_listening(self.port) or process.poll() is not None)
            assert process.poll() is None
            yield self
        finally:
            process.terminate()
            process.wait()

    def connect(self, client="127.0.0.1"):
        context = ssl.create_default_context(cafile=self.folder / "certificate.pem")
        return HTTPSConnection(
            "localhost", self.port, timeout=60, source_address=(client, 0), context=context
        )
