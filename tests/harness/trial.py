"""The example image service, which stands behind the guard, with a trial's files and roles."""

import subprocess

from .programs import BUILD, ENVIRONMENT, eventually, free_port, run


class Trial:
    def __init__(self, grid):
        self.grid, admin, folder = grid, grid.admin, grid.folder / "images"
        for series in "p1/ct/s1", "p1/ct/s2", "p1/mr/s1", "p2/ct/s1":
            (folder / series).mkdir(parents=True)
            (folder / series / "1.dcm").write_text(f"image of {series}")
        (folder / "p1/record.txt").write_text("record of p1")
        self.folder, service = folder, grid.host()
        admin.run("trust", "level", "add", "Clinical")
        admin.run("trust", "update", admin.json("trust", "list")[0]["name"], "--level", "Clinical")
        admin.run("access", "type", "set", "service", "--role",
                  "USER=getRecord,listSeries,getImages", "--role", "BROWSER=listSeries")
        admin.run("access", "type", "set", "trial", "--role", "REVIEWER=view", "--role",
                  "MANAGER=read")
        for kind in "service", "trial":
            admin.run("access", "grant", f"access/{kind}", "SERVICE", service.identity)
        self.port, self.log = free_port(), grid.folder / "service.log"
        with open(self.log, "w") as log:
            self.process = subprocess.Popen(
                [BUILD / "bin/image-service", str(self.port), folder, grid.url, "Clinical"],
                env=ENVIRONMENT | service.env, stderr=log)
        eventually(lambda: "listening" in self.log.read_text(), "the service start")

    def admit(self, user, *grants):
        for resource, role in (("service/images", "USER"), *grants):
            self.grid.admin.run("access", "grant", resource, role, user.identity)
        return user

    def call(self, user, operation, path, status=0):
        return run(BUILD / "bin/images", f"https://127.0.0.1:{self.port}", operation, path,
                   env=user.env, status=status)

    def close(self):
        assert self.process.poll() is None, self.log.read_text()
        self.process.terminate()
        self.process.wait()
