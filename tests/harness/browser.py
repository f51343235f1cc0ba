"""Chromium, which can reach nothing but loopback, and trusts one server's key."""

import base64
import hashlib
import os
import shutil

from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from .pki import read_certificate
from .programs import ENVIRONMENT, eventually, free_port

FLAGS = ("headless disable-gpu disable-quic no-first-run disable-background-networking "
         "disable-component-update disable-sync no-proxy-server disable-dev-shm-usage").split()


class Browser(webdriver.Chrome):
    def __init__(self, grid, folder):
        key = read_certificate(grid.home / "keys/host.pem").public_key().public_bytes(
            Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
        pin = base64.b64encode(hashlib.sha256(key).digest()).decode()
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.ignore_local_proxy_environment_variables()
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        for flag in (*FLAGS, f"user-data-dir={folder}",
                     f"ignore-certificate-errors-spki-list={pin}",
                     "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
                     *(["no-sandbox"] if os.geteuid() == 0 else [])):
            options.add_argument(f"--{flag}")
        super().__init__(options=options, service=Service(
            shutil.which("chromedriver"), free_port(), env=ENVIRONMENT | {"HOME": str(folder)}))
        self.implicitly_wait(30)

    def find(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def fill(self, **fields):
        for name, value in fields.items():
            self.find(f'[name="{name}"]').send_keys(value)

    def submit(self, selector):
        """Clicks, and waits for the next page."""
        self.execute_script("window.isFormer = true")
        self.find(selector).click()
        eventually(lambda: self.execute_script(
            "return !window.isFormer && document.readyState == 'complete'"), "the next page")

    @property
    def text(self):
        return self.find("body").text
