"""A web server on loopback, in a thread."""

import http.server
import threading
from urllib.parse import parse_qsl, urlsplit

from .programs import free_port


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        target = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.fields = dict(parse_qsl(body or target.query))
        page = self.server.pages.get(target.path, (404, ""))
        page = page(self) if callable(page) else page
        status, content, *headers = page if isinstance(page, tuple) else (200, page)
        content = content.encode() if isinstance(content, str) else content
        self.send_response(status)
        for header in (*headers, ("Content-Length", len(content))):
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    do_POST = do_GET

    def log_message(self, *_):
        pass


class WebServer(http.server.ThreadingHTTPServer):
    """A page is its content, a tuple of status, content and headers, or a function that gives
    either for a request."""

    def __init__(self):
        super().__init__(("127.0.0.1", free_port()), Handler)
        self.url, self.pages = f"http://127.0.0.1:{self.server_port}", {}
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def publish(self, path, page):
        self.pages[path] = page
        return self.url + path

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
