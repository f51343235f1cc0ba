"""Stands in for an original caGrid server: SSL 3.0 only, and none of our extensions.

It passes each call on to a real server, anonymously, and notes who made it.
"""

import re
import socketserver
import threading

from . import ssl3
from .programs import free_port
from .soap import envelope, new_session

NO_SERVICE = envelope("<s:Fault><faultcode>s:Server.NoService</faultcode>"
                      "<faultstring>No such service</faultstring></s:Fault>").encode()


class Call(socketserver.StreamRequestHandler):
    def next_record(self):
        head = self.rfile.read(5)
        if len(head) < 5:
            raise EOFError
        return head + self.rfile.read(int.from_bytes(head[3:], "big"))

    def handle(self):
        end = ssl3.Server(self.server.behind.home / "keys/host.pem")
        try:
            self.wfile.write(end.greet(self.next_record()))
            while 20 not in end.received:
                end.unwrap(self.next_record())
            self.wfile.write(end.finish(b"SRVR"))
            request = b""
            while b":Envelope>" not in request:
                request += end.unwrap(self.next_record())
        except (EOFError, ConnectionError):
            return
        path = request.split()[1].decode()
        self.server.calls.append((re.search(rb"/(\w+)Request\"", request)[1].decode(),
                                  end.peer_chain()))
        body = NO_SERVICE
        if "/cagrid/" in path:
            behind = self.server.behind
            body = new_session(behind).post(behind.url + path,
                                            request[request.index(b"<"):]).content
        self.wfile.write(end.wrap(b"HTTP/1.0 200 OK\r\nContent-Type: text/xml\r\n\r\n" + body))


class OldService(socketserver.ThreadingTCPServer):
    def __init__(self, behind):
        super().__init__(("127.0.0.1", free_port()), Call)
        self.behind = behind
        self.calls = []
        self.url = f"https://localhost:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=(0.05,)).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
