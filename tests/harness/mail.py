"""A real SMTP server on loopback."""

import email.policy
import re

from aiosmtpd.controller import Controller

from .programs import eventually, free_port


class Mailbox:
    def __init__(self, **options):
        self.received = []
        self.refusal = None
        self.refused = 0
        self.server = Controller(self, hostname="127.0.0.1", port=free_port(),
                                 server_hostname="localhost", **options)
        self.settings = {"url": f"smtp://127.0.0.1:{self.server.port}", "from": "grid@example.org"}

    def __enter__(self):
        self.server.start()
        return self

    def __exit__(self, *_):
        self.server.stop()

    async def handle_DATA(self, _server, _session, envelope):
        if self.refusal:
            self.refused += 1
            return self.refusal
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert envelope.rcpt_tos == [message["To"].addresses[0].addr_spec]
        self.received.append(message)
        return "250 OK"

    def about(self, user):
        return [each for each in self.received if f"account {user}." in each.get_content()]

    def to(self, address):
        return [each for each in self.received if each["To"].addresses[0].addr_spec == address]

    def await_mail(self, address, subject):
        return eventually(lambda: [each for each in self.to(address) if subject in each["Subject"]],
                          f"a mail about {subject}")[-1].get_content()

    def link_to(self, address, subject):
        return re.search(r"https://\S+", self.await_mail(address, subject))[0]

    def link_for(self, user):
        mail = eventually(lambda: self.about(user), "a mail")[-1]
        return re.search(r"https://\S+", mail.get_content())[0]
