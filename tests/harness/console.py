"""A grid with something on every page of the console, and a walk through those pages."""

from urllib.parse import urlsplit

from .federation import Campus
from .grid import Caller
from .gridauth import add_user
from .pki import Credential, spare_key
from .programs import free_port
from .saml import Provider
from .vo import Gateway, Vo


def furnish(grid, markup=""):
    """`markup` goes into every name and text that takes it."""
    admin = grid.admin
    add_user(grid, "ada", f"organization=Heart Centre{markup}", f"comments=On leave{markup}")
    admin.run("gridauth", "usermod", "ada", "first_name=Ada", f"last_name=Example{markup}")
    ada = Caller(grid, "ada").login()
    grid.register("max")
    campus = Provider(grid, "manual-approval", "Campus")
    admin.run("idp", "update", "Campus", "--display-name", f"Example University{markup}")
    assert "waits for an administrator" in Caller(grid, None).refused(
        "login", "--assertion", "-", stdin=campus.version1("grace"))
    ada.run("host", "request", "scanner.example.org", "--key", grid.folder / "scanner.key")

    reviewers = grid.group(f"trial:reviewers{markup}", ada)
    staff = grid.group("trial:staff", admin)
    admin.run("group", "add-member", staff, reviewers)
    admin.run("group", "add-member", staff, f"/O=Partner/CN=visitor{markup}")
    admin.run("group", "update", staff, "--description", f"All who work on the trial{markup}")
    college = Campus(grid)
    admin.run("federation", "add", "Research", "--metadata", "-", "--cert", college.signer.file,
              stdin=college.signer.aggregate(college.metadata(name=f"Example College{markup}")))
    admin.run("group", "rule", "add", staff, "Campus", "department", f"Cardiology{markup}")
    admin.run("group", "add", "trial:cleared")
    admin.run("group", "compose", "trial:cleared", "complement", staff, grid.group("trial:left"))
    admin.run("stem", "add", f"trial:site 2{markup}")
    admin.run("group", "request", "enable", "trial:left")
    ada.run("group", "join", "trial:left", "--reason", f"I am leaving{markup}")

    partner = Credential(f"/O=Partner/CN=Partner CA{markup.replace('/', '')}", days=20,
                         key=spare_key())
    admin.run("trust", "level", "add", "Clinical", "--description", f"Fit for patient data{markup}")
    admin.run("trust", "add", partner.save(grid.folder / "partner.pem"), "--level", "Clinical")
    admin.run("trust", "upstream", "add", f"https://localhost:{free_port()}")
    assert "KIND" in admin.refused("trust", "pull")

    admin.run("access", "type", "set", "trial", "--role", "REVIEWER=view", "--role", "MANAGER=read")
    admin.run("access", "grant", "trial/patient-7", "REVIEWER", reviewers)
    admin.run("access", "except", f"trial/patient-7/pet-june{markup}", "REVIEWER", reviewers)

    vo = Vo(grid)
    vo.admit(ada.identity, roles=["analyst"])
    vo.admit(admin.identity)
    admin.run("vo", "policy", "set", vo.name, "1", "-", stdin=f"No re-identification{markup}")
    for member in ada, admin:
        member.run("vo", "policy", "sign", vo.name, "1")
    admin.run("group", "invite", staff, "invited@example.org")
    gateway = Gateway(vo, trust="full")
    admin.run("delegate", "add", "--to", gateway.caller.identity + markup)
    admin.run("session", "log", f"Exported visit 3{markup}", "--service", f"viewer{markup}")
    return ada, gateway


def walk(visitor, start="/console/"):
    """Yields the visitor at each page that links lead to."""
    waiting, seen = [start], {start}
    while waiting:
        yield visitor.go(waiting.pop(0))
        for address in visitor.page.xpath("//a[starts-with(@href, '/console/')]/@href"):
            if address not in seen and "after=" not in address:
                seen.add(address)
                waiting.append(address)


def page_name(url):
    return urlsplit(url).path.removeprefix("/console/")
