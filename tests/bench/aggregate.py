"""Loading a federation's metadata, beside Shibboleth's mdquery."""

import base64
import os
import random
import re
import statistics
import subprocess
import threading
import time
from pathlib import Path

from harness.federation import SPACES, Signer, descriptor
from harness.grid import unique
from harness.messages import add_member, member_check
from harness.programs import ENVIRONMENT, GAARDS, PEERS
from harness.web import WebServer

from .measure import ON_SERVER_CORE
from .stage import resident_bytes

PROVIDERS = 10_000
MDQUERY = PEERS / "shibboleth-sp-utils/usr/bin/mdquery"


def entities():
    """About 7.5 KB each: two signing keys, a logo, and other roles and contacts."""
    chance = random.Random(2024)

    def filler(size):
        return base64.encodebytes(chance.randbytes(size)).decode()

    for number in range(PROVIDERS):
        host = f"https://idp.college{number}.example"
        services = "".join(f'<md:AttributeService Binding="urn:example:binding:{each}" '
                           f'Location="{host}/attributes/{each}"/>' for each in range(8))
        contacts = "".join(f'<md:ContactPerson contactType="{kind}"><md:GivenName>Help desk'
                           f"</md:GivenName><md:EmailAddress>mailto:{kind}@college{number}.example"
                           "</md:EmailAddress></md:ContactPerson>"
                           for kind in ("technical", "support", "administrative"))
        yield descriptor(
            host + "/saml", [filler(900), filler(900)], f"College {number}",
            [f"college{number}.example"], ["http://refeds.org/category/research-and-scholarship"],
            sign_on=host + "/sso").replace(SPACES, "").replace(
            "</mdui:UIInfo>", f'<mdui:Logo height="16" width="16">data:image/png;base64,'
            f"{filler(1700)}</mdui:Logo></mdui:UIInfo>").replace(
            "</md:EntityDescriptor>", '<md:AttributeAuthorityDescriptor protocolSupportEnumeration='
            f'"urn:oasis:names:tc:SAML:2.0:protocol">{services}</md:AttributeAuthorityDescriptor>'
            f"{contacts}</md:EntityDescriptor>")


def timed(*command, env, expect):
    """The seconds that it takes, and the most memory that it holds."""
    began = time.monotonic()
    process = subprocess.Popen(["/usr/bin/time", "-f", "peak %M", *map(str, command)], text=True,
                               env=ENVIRONMENT | env, stdout=subprocess.PIPE,
                               stderr=subprocess.STDOUT)
    said = process.communicate()[0]
    assert expect in said, said
    return time.monotonic() - began, int(re.findall(r"peak (\d+)", said)[-1]) * 1024


def mdquery(folder, signer):
    (folder / "log.properties").write_text("log4j.rootCategory=WARN\n")
    (folder / "shibboleth2.xml").write_text(f"""
      <SPConfig xmlns="urn:mace:shibboleth:3.0:native:sp:config">
        <ApplicationDefaults entityID="https://sp.example/saml"><Sessions/>
          <MetadataProvider type="XML" path="{folder}/all.xml" reloadChanges="false">
            <MetadataFilter type="Signature" certificate="{signer}"/></MetadataProvider>
        </ApplicationDefaults>
        <SecurityPolicyProvider type="XML" path="/etc/shibboleth/security-policy.xml"/>
      </SPConfig>""")
    return timed(*ON_SERVER_CORE, MDQUERY, "-e", "https://idp.college77.example/saml",
                 env={"SHIBSP_CONFIG": folder / "shibboleth2.xml",
                      "SHIBSP_LOGGING": folder / "log.properties"}, expect="College 77")


def load(stage, source, signer):
    """Also gives the longest that a check or a write took meanwhile."""
    grid, waits, is_loading = stage.start(stage.empty()), [], True
    group, port = grid.group("trial:all"), grid.admin.port("GridGrouper")

    def call():
        while is_loading:
            for body in add_member, member_check:
                began = time.monotonic()
                port.post(body(group, unique("/CN=user")))
                waits.append(time.monotonic() - began)
            time.sleep(0.02)

    port.post(member_check(group, "/CN=first"))
    before, status = resident_bytes(grid), Path(f"/proc/{grid.process.pid}")
    (status / "clear_refs").write_text("5")
    caller = threading.Thread(target=call)
    caller.start()
    seconds, own = timed(GAARDS, "federation", "add", "Large", "--metadata", source, "--cert",
                         signer, env=grid.admin.env, expect=f"has {PROVIDERS} identity providers")
    is_loading = False
    caller.join()
    peak = int(re.search(r"VmHWM:\s*(\d+)", (status / "status").read_text())[1]) * 1024
    grid.stop()
    return seconds, peak - before, own, max(waits)


def aggregate(stage):
    folder = stage.new_folder()
    signer, file = Signer(folder), folder / "all.xml"
    file.write_text(signer.aggregate(*entities()))
    certificate = signer.save(folder / "signer.crt")
    with WebServer() as web:
        url = web.publish("/all.xml", file.read_bytes())
        turns = [(mdquery(folder, certificate), load(stage, url, certificate),
                  load(stage, file, certificate)) for _ in range(3)]
    theirs, *ours = zip(*turns)
    print(f"\nA signed aggregate of {PROVIDERS:,} providers, {os.path.getsize(file) / 1e6:.0f} MB. "
          "Wanted: 1.0 of mdquery's time, and 100 MB\n"
          f"  mdquery: {statistics.median(each[0] for each in theirs):.1f} s, "
          f"{theirs[0][1] / 1e6:.0f} MB")
    for name, taken in zip(("from an address", "from a file"), ours):
        ratios = [own[0] / other[0] for own, other in zip(taken, theirs)]
        seconds, added, client, wait = (max(column) for column in zip(*taken))
        print(f"  {name}: {min(ratios):.2f} to {max(ratios):.2f} of its time. "
              f"At worst {seconds:.1f} s, {added / 1e6:.0f} MB more in the server, "
              f"{client / 1e6:.0f} MB in gaards, and {wait * 1e3:.0f} ms for another call")
    return ()
