"""A user who fills in this server's forms without a browser."""

from urllib.parse import urljoin

import lxml.html

from .grid import PASSWORD
from .soap import new_session


class Visitor:
    def __init__(self, grid):
        self.grid, self.session = grid, new_session(grid)

    def go(self, url, /, **fields):
        """Follows redirects within the server. With fields, it posts them."""
        url = urljoin(self.grid.url, url)
        self.reply = self.session.request("POST" if fields else "GET", url, data=fields,
                                          allow_redirects=False, timeout=120)
        self.location = self.reply.headers.get("Location", "")
        if "text/html" in self.reply.headers["Content-Type"]:
            assert "default-src 'none'" in self.reply.headers["Content-Security-Policy"]
        return self.go(self.location) if self.location.startswith("/") else self

    @property
    def token(self):
        return self.session.cookies["__Host-gaards-session"].partition(".")[0]

    @property
    def page(self):
        return lxml.html.fromstring(self.reply.text)

    @property
    def text(self):
        return self.page.find(".//main").text_content()

    def submit(self, having, without=(), **fields):
        """Posts the form that has a control of this name."""
        [form] = self.page.xpath("//form[.//*[@name=$name]]", name=having)
        given = {name: value for name, value in form.form_values() if name not in without}
        return self.go(form.action or self.reply.url, **given | fields)

    def sign_in(self, name):
        return self.go("/login").submit("username", username=name, password=PASSWORD)

    def send(self, action, **fields):
        """Posts the console's first form for an action, and confirms it if it asks."""
        form = self.page.xpath("//form[.//*[@name='do' and @value=$action]]", action=action)[0]
        self.go(form.action, **dict(form.form_values()) | {"do": action} | fields)
        return self.submit("confirmed",
                           confirmed="") if 'name="confirmed"' in self.reply.text else self

    def upload(self, action, content, **fields):
        """Posts a sheet as a browser would, and stops at the preview."""
        [form] = self.page.xpath("//form[@id=$action]", action=action)
        self.reply = self.session.post(
            urljoin(self.grid.url, form.action), data=dict(form.form_values()) | fields,
            files={"sheet": ("sheet.csv", content)}, allow_redirects=False, timeout=120)
        return self

    def act(self, action, **fields):
        assert self.send(action, **fields).page.xpath("//p[@role='status']"), self.text
        return self

    def problem_at(self, action, **fields):
        """The field at which a refusal stands. What was typed must be in the form again."""
        [form] = self.send(action, **fields).page.xpath("//form[@id=$action]", action=action)
        for name, value in fields.items():
            if form.inputs[name].get("type") != "password" and value.isprintable():
                assert form.fields[name] == value
        return form.xpath("string(.//*[@aria-invalid][../*[@role='alert']]/@name)")
