"""SimpleSAMLphp as an institution's identity provider, on loopback. `./run test` unpacks it."""

import json
import subprocess

from .grid import PASSWORD
from .pki import Credential
from .programs import ENVIRONMENT, PEERS, eventually, free_port
from .soap import new_session

WEB_ROOT = PEERS / "simplesamlphp/usr/share/simplesamlphp/www"
ATTRIBUTES = {"user-id": "urn:oid:0.9.2342.19200300.100.1.1", "first-name": "urn:oid:2.5.4.42",
              "last-name": "urn:oid:2.5.4.4", "email": "urn:oid:0.9.2342.19200300.100.1.3"}


def write_php(path, variable, value):
    path.with_suffix(".json").write_text(json.dumps(value, default=str))
    path.write_text(f"<?php ${variable} = json_decode("
                    f"file_get_contents(__DIR__ . '/{path.stem}.json'), true);")


class Institution:
    def __init__(self, grid, users, other_providers, **hosted):
        """`other_providers` gives service providers' entity ids, and where their responses go."""
        folder, port = grid.folder / "institution", free_port()
        folder.mkdir()
        self.url = f"http://127.0.0.1:{port}"
        self.sign_on_url = f"{self.url}/saml2/idp/SSOService.php"
        self.metadata_url = f"{self.url}/saml2/idp/metadata.php"
        self.signer = Credential("/O=Campus/CN=Signer").save(folder / "signer.pem", key=True)
        ours = new_session(grid).get(f"{grid.url}/login/metadata").text
        if hosted.get("saml20.sign.assertion") is False:  # Our wish would outrank its setting.
            ours = ours.replace('WantAssertionsSigned="true"', "")
        (folder / "grid.xml").write_text(ours)
        places = ("certdir", "tempdir", "metadatadir", "session.phpsession.savepath")
        write_php(folder / "config.php", "config", dict.fromkeys(places, folder) | {
            "baseurlpath": self.url + "/", "secretsalt": "test", "enable.saml20-idp": True,
            "module.enable": {"exampleauth": True}, "logging.handler": "errorlog",
            "session.cookie.secure": False, "admin.checkforupdates": False, "timezone": "UTC",
            "debug": {"saml": True}, "logging.level": 7,
            "metadata.sources": [{"type": "flatfile"},
                                 {"type": "xml", "file": folder / "grid.xml"}]})
        write_php(folder / "authsources.php", "config", {"people": {"0": "exampleauth:UserPass", **{
            f"{user}:{PASSWORD}": dict(zip(ATTRIBUTES.values(),
                                           (user, "Zoë", "<O'Neil & Co>", f"{user}@example.edu")))
            for user in users}}})
        write_php(folder / "saml20-idp-hosted.php", "metadata", {"urn:example:campus": {
            "host": "__DEFAULT__", "privatekey": "signer.pem", "certificate": "signer.pem",
            "auth": "people", **hosted,
            "attributes.NameFormat": "urn:oasis:names:tc:SAML:2.0:attrname-format:uri"}})
        write_php(folder / "saml20-sp-remote.php", "metadata", {
            name: {"AssertionConsumerService": url} for name, url in other_providers.items()})
        self.log = folder / "log"
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                ["php", "-d", "opcache.enable_cli=1", "-S", f"127.0.0.1:{port}", "-t", WEB_ROOT],
                stderr=log, env=ENVIRONMENT | {"SIMPLESAMLPHP_CONFIG_DIR": str(folder)})
        eventually(lambda: "started" in self.log.read_text(), "PHP start")

    def add_by_hand(self, grid):
        grid.admin.run(
            "idp", "add", "Campus", "--cert", self.signer, "--policy", "auto-approval",
            *(part for name, oid in ATTRIBUTES.items() for part in (f"--{name}-attribute", oid)))
        grid.admin.run("session", "institution", "Campus", self.sign_on_url)

    def sign_in(self, browser, user):
        browser.fill(username=user, password=PASSWORD)
        browser.submit("#submit_button")

    def close(self):
        self.process.terminate()
        self.process.wait()
