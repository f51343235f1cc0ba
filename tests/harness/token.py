"""A SoftHSM token that holds a CA's key."""

from .programs import run

SOFTHSM = "/usr/lib/softhsm/libsofthsm2.so"
PIN = "48151623"


class Token:
    def __init__(self, folder, ca):
        self.folder = folder
        self.certificate = ca.save(folder / "ca.pem")
        (folder / "softhsm.conf").write_text(f"directories.tokendir = {folder}/tokens\n")
        (folder / "tokens").mkdir()
        self.env = {"SOFTHSM2_CONF": str(folder / "softhsm.conf")}
        run("softhsm2-util", "--init-token", "--free", "--label", "grid", "--pin", PIN,
            "--so-pin", PIN, env=self.env)
        run("openssl", "pkcs8", "-topk8", "-nocrypt", "-out", folder / "key", stdin=ca.key_pem)
        run("softhsm2-util", "--import", folder / "key", "--token", "grid", "--label", "ca",
            "--id", "01", "--pin", PIN, env=self.env)
        (folder / "key").unlink()
        self.pin = folder / "pin"
        self.pin.write_text(PIN)
        self.pin.chmod(0o600)

    def options(self, module=SOFTHSM):
        """For gaardsd init."""
        return ("--ca-cert", self.certificate, "--ca-secret-file", self.pin,
                "--ca-key", "pkcs11:token=grid;object=ca", "--pkcs11-module", module)
